import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { DCLinter } from 'dclint';
import { parse } from 'yaml';
import { ROLES } from '../../packages/contracts/fleet.js';
import { readSettings, SETTING_NAMES } from '../../packages/runtime/settings.js';
import { describeWith } from '../support/programs.js';
import { inRepo, mountedFrom, project, readYaml, secrets, services } from './compose-file.js';

const composeText = readFileSync(inRepo('docker-compose.yml'), 'utf8');
const secretsOf = (role: string) =>
  Object.keys(secrets).filter((name) => JSON.stringify(services[role].environment).includes(secrets[name]));

describe('docker-compose.yml', () => {
  function schemaFaults(text: string) {
    const file = path.join(project, 'compose.yaml.checked.yml');
    writeFileSync(file, text);
    const results = new DCLinter({ rules: {}, quiet: true, debug: false, exclude: [] }).lintFiles([file], false);
    return results.flatMap(({ messages }) => messages).filter(({ rule }) => /^invalid-|^unknown-error/.test(rule));
  }

  test("fits the Compose specification's schema, which a misspelt key does not", () => {
    expect(schemaFaults(composeText)).toEqual([]);
    expect(schemaFaults(composeText.replace('stop_grace_period', 'stop_grace'))).toHaveLength(1);
  });

  test('gives each service only the secrets that it needs', () => {
    for (const role of ['fetcher', 'parser', 'renderer']) expect(secretsOf(role)).toEqual(['REDIS_PASSWORD']);
    for (const role of ['coordinator', 'store'])
      expect(secretsOf(role).sort()).toEqual(['LONGLINE_SECRET_KEY', 'POSTGRES_PASSWORD', 'REDIS_PASSWORD']);
  });

  test.each(ROLES)('sets only real settings for the %s, and gives it time to drain', (role) => {
    const { environment, command, stop_grace_period, ports, container_name } = services[role];
    expect(command).toEqual(['serve', role]);
    expect([...SETTING_NAMES, ...Object.keys(secrets)]).toEqual(expect.arrayContaining(Object.keys(environment)));
    expect(parseInt(stop_grace_period) * 1000).toBeGreaterThan(readSettings(environment).LONGLINE_DRAIN_MS + 5000);
    // Either would keep a second copy from starting.
    if (role !== 'api') expect(ports ?? container_name).toBeUndefined();
  });

  test('has its secrets from a private file that is never overwritten', () => {
    expect(new Set(Object.values(secrets)).size).toBe(6);
    for (const secret of Object.values(secrets)) expect(secret).toMatch(/^[0-9a-f]{48}$/);
    expect(statSync(path.join(project, '.env')).mode & 0o777).toBe(0o600);
    expect(spawnSync('sh', [inRepo('scripts/make-env.sh')], { cwd: project }).status).toBe(1);
    expect(readFileSync(path.join(project, '.env'), 'utf8')).toContain(secrets.LONGLINE_SECRET_KEY);
  });

  test("mounts Grafana's dashboards where its provisioning looks", () => {
    const provisioned = (file: string) => readYaml(mountedFrom('grafana', `/etc/grafana/provisioning/${file}`));
    const [provider] = provisioned('dashboards/longline.yml').providers;
    expect(readdirSync(mountedFrom('grafana', provider.options.path))).toEqual(['fleet.json', 'overview.json']);
    const [source] = provisioned('datasources/prometheus.yml').datasources;
    expect(services[new URL(source.url).hostname].command.join()).toContain(`:${new URL(source.url).port}`);
  });
});

describeWith('docker-compose')('Compose itself', () => {
  const config = (...args: string[]) =>
    spawnSync('docker-compose', [...args, 'config'], {
      cwd: project,
      env: { PATH: process.env.PATH },
      encoding: 'utf8',
    });

  test('reads the file as these tests do', () => {
    const { stdout, stderr } = config();
    expect(stderr).toBe('');
    const resolved = parse(stdout).services;
    expect(Object.keys(resolved).sort()).toEqual(Object.keys(services).sort());
    for (const [name, { command, environment, healthcheck }] of Object.entries(resolved)) {
      const own = services[name];
      expect([command, environment, healthcheck.test]).toEqual([own.command, own.environment, own.healthcheck.test]);
    }
  });

  test('refuses to start without the secrets', () => {
    writeFileSync(path.join(project, 'empty.env'), '');
    const { status, stderr } = config('--env-file', 'empty.env');
    expect(status).not.toBe(0);
    expect(stderr).toContain('run scripts/make-env.sh');
  });
});

describeWith('promtool')('monitoring/prometheus', () => {
  const promtool = (...args: string[]) =>
    execFileSync('promtool', args, { cwd: inRepo('monitoring/prometheus'), encoding: 'utf8' });
  const { groups } = readYaml(inRepo('monitoring/prometheus/alerts.yml'));
  const alerts = groups.flatMap(({ rules }) => rules.map(({ alert }) => alert));

  test.each(['prometheus.yml', 'one-machine.yml'])('%s is valid, with its rules', (file) => {
    expect(promtool('check', 'config', '--lint-fatal', file)).toContain(`SUCCESS: ${alerts.length} rules found`);
  });

  test('the rule tests pass, and show each alert both firing and quiet', () => {
    expect(promtool('test', 'rules', 'alerts.test.yml')).toContain('SUCCESS');
    const checks = readYaml(inRepo('monitoring/prometheus/alerts.test.yml')).tests.flatMap((t) => t.alert_rule_test);
    for (const fires of [true, false]) {
      const covered = checks.filter(({ exp_alerts }) => exp_alerts.length > 0 === fires);
      expect(new Set(covered.map(({ alertname }) => alertname))).toEqual(new Set(alerts));
    }
  });

  test('the manual names every alert', () => {
    const manual = readFileSync(inRepo('docs/monitoring.md'), 'utf8');
    expect(alerts.filter((alert) => !manual.includes(alert))).toEqual([]);
  });
});

import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from '@jest/globals';
import { parseAllDocuments } from 'yaml';
import { ROLES } from '../../packages/contracts/fleet.js';
import { readSettings, SETTING_NAMES } from '../../packages/runtime/settings.js';
import { describeWith } from '../support/programs.js';
import { startSite } from '../support/web.js';
import { inRepo, project, secrets, services } from './compose-file.js';

const loadModel = createRequire(import.meta.url);
const CONNECTIONS_A_PROCESS = 9;

async function kustomize(folder: string) {
  // Some builds of kubectl ask the current cluster for its version first, and that must not be a real one.
  const { origin: server } = await startSite();
  const KUBECONFIG = path.join(project, 'kubeconfig');
  const contexts = [{ name: 'none', context: { cluster: 'none' } }];
  const clusters = [{ name: 'none', cluster: { server } }];
  writeFileSync(KUBECONFIG, JSON.stringify({ 'current-context': 'none', contexts, clusters }));
  const env = { PATH: process.env.PATH, HOME: project, KUBECONFIG };
  const { stdout } = await promisify(execFile)('kubectl', ['kustomize', inRepo(folder)], { env });
  return parseAllDocuments(stdout).map((document) => document.toJS());
}

/** The schemas let unknown keys pass. Their validators read every key that they know, so an unread one is misspelt. */
function validate(resource) {
  const unread = new Set<string>();
  function watch(value, at: string) {
    if (typeof value !== 'object' || value === null) return value;
    const watched = Array.isArray(value) ? [] : {};
    for (const [key, inner] of Object.entries(value)) {
      const child = watch(inner, `${at}/${key}`);
      unread.add(`${at}/${key}`);
      Object.defineProperty(watched, key, { enumerable: true, get: () => (unread.delete(`${at}/${key}`), child) });
    }
    return watched;
  }
  const { apiVersion, kind } = resource;
  const models = apiVersion.startsWith('keda.sh') ? '@kubernetes-models/keda' : 'kubernetes-models';
  loadModel(`${models}/${apiVersion}/${kind}`)[kind].prototype.validate.call(watch(resource, kind));
  if (unread.size > 0) throw new Error(`unknown keys: ${[...unread].join(', ')}`);
}

function selects({ matchLabels = {}, matchExpressions = [] }, labels) {
  return (
    Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
    matchExpressions.every(({ key, values }) => values.includes(labels[key]))
  );
}

describeWith('kubectl')('k8s/', () => {
  let base, keda;
  beforeAll(async () => void ([base, keda] = [await kustomize('k8s'), await kustomize('k8s/overlays/keda')]));
  const all = (kind: string, resources = base) => resources.filter((resource) => resource.kind === kind);
  const one = (kind: string, name: string) => all(kind).find(({ metadata }) => metadata.name === name);
  const podOf = (name: string) => (one('Deployment', name) ?? one('StatefulSet', name)).spec.template;

  /** As the kubelet makes it: `$(NAME)` stands for a variable that comes earlier. */
  function environmentOf(name: string) {
    const [{ env, envFrom = [] }] = podOf(name).spec.containers;
    const variables = Object.assign({}, ...envFrom.map(({ configMapRef }) => one('ConfigMap', configMapRef.name).data));
    for (const { name, value, valueFrom } of env) {
      variables[name] =
        value?.replace(/\$\((\w+)\)/g, (text, other) => variables[other] ?? text) ??
        secrets[valueFrom.secretKeyRef.key];
    }
    return variables;
  }

  test('every resource fits its schema, which a wrong value or a misspelt key does not', () => {
    expect(all('Deployment')).toHaveLength(ROLES.length + 1);
    for (const resource of [...base, ...keda]) validate(resource);
    const spoilt = (resource, from: string, to: string) => () =>
      validate(JSON.parse(JSON.stringify(resource).replace(from, to)));
    expect(spoilt(one('Deployment', 'api'), 'livenessProbe', 'livelinessProbe')).toThrow('unknown keys');
    expect(spoilt(one('Deployment', 'api'), '"containerPort":8080', '"containerPort":"http"')).toThrow(
      'must be integer',
    );
    expect(spoilt(all('ScaledObject', keda)[0], 'scaleTargetRef', 'target')).toThrow('scaleTargetRef');
  });

  test.each(ROLES)('the %s gets the command, connections and secrets that it runs with under compose', (role) => {
    const environment = environmentOf(role);
    expect(podOf(role).spec.containers[0].args).toEqual(services[role].command);
    expect([...SETTING_NAMES, ...Object.keys(secrets)]).toEqual(expect.arrayContaining(Object.keys(environment)));
    for (const name of [
      'DATABASE_URL',
      'REDIS_URL',
      'LONGLINE_SECRET_KEY',
      'LONGLINE_API_KEYS',
      'LONGLINE_WORKER_KEYS',
    ])
      expect(environment[name] ?? '').toBe(services[role].environment[name]);
    const graceMs = podOf(role).spec.terminationGracePeriodSeconds * 1000;
    expect(graceMs).toBeGreaterThan(readSettings(environment).LONGLINE_DRAIN_MS + 10_000);
    expect(selects(one('PodDisruptionBudget', role).spec.selector, podOf(role).metadata.labels)).toBe(true);
  });

  test.each([...ROLES, 'postgres', 'redis'])('the %s pod is confined and has a probe and resources', (name) => {
    expect(podOf(name).spec).toMatchObject({
      securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
      containers: [
        {
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
          resources: { requests: { cpu: expect.any(String) }, limits: { memory: expect.any(String) } },
          readinessProbe: expect.any(Object),
        },
      ],
    });
  });

  test.each(['postgres', 'redis'])('the network policies let just its clients reach %s', (server) => {
    const labelsOf = (name: string) => podOf(name).metadata.labels;
    const { selector, ports } = one('Service', server).spec;
    expect(selects({ matchLabels: selector }, labelsOf(server))).toBe(true);
    const allows = (pod: string, direction: string, peer: string) =>
      all('NetworkPolicy')
        .filter(({ spec }) => selects(spec.podSelector, labelsOf(pod)))
        .flatMap(({ spec }) => spec[direction] ?? [])
        .filter((rule) => rule.ports?.some(({ port }) => port === ports[0].port))
        .some(({ from, to }) => (from ?? to).some(({ podSelector }) => selects(podSelector, labelsOf(peer))));
    const clients = ROLES.filter((role) => JSON.stringify(environmentOf(role)).includes(`@${server}:${ports[0].port}`));
    expect(ROLES.filter((role) => allows(role, 'egress', server))).toEqual(clients);
    expect(ROLES.filter((role) => allows(server, 'ingress', role))).toEqual(clients);
  });

  test('PostgreSQL has connections for the most copies that can run, in the middle of an upgrade', () => {
    const mostOf = (role: string) =>
      one('HorizontalPodAutoscaler', role)?.spec.maxReplicas ?? one('Deployment', role).spec.replicas;
    const copies = ROLES.filter((role) => environmentOf(role).DATABASE_URL).reduce(
      (sum, role) => sum + mostOf(role) + 1,
      0,
    );
    const [, allowed] = /max_connections=(\d+)/.exec(podOf('postgres').spec.containers[0].args.join())!;
    expect(copies * CONNECTIONS_A_PROCESS).toBeLessThan(Number(allowed));
  });

  test('the base leaves a node of 4 CPUs one for the system, and the large overlay has the larger sizes', async () => {
    const large = await kustomize('k8s/overlays/large');
    large.forEach(validate);
    const requestedMillis = (resources) =>
      [...all('Deployment', resources), ...all('StatefulSet', resources)].flatMap(({ metadata, spec }) => {
        const { cpu } = spec.template.spec.containers[0].resources.requests;
        const copies = one('HorizontalPodAutoscaler', metadata.name)?.spec.minReplicas ?? spec.replicas ?? 1;
        return Array(copies).fill(cpu.endsWith('m') ? parseInt(cpu) : cpu * 1000);
      });
    const total = (millis: number[]) => millis.reduce((sum, each) => sum + each);
    expect(total(requestedMillis(base))).toBeLessThanOrEqual(3000);
    expect(Math.max(...requestedMillis(base))).toBeLessThanOrEqual(1000);
    expect(total(requestedMillis(large))).toBe(6750);
  });

  test('with KEDA, no deployment has two autoscalers', () => {
    const scaled = (kind: string) => all(kind, keda).map(({ spec }) => spec.scaleTargetRef.name);
    expect(scaled('ScaledObject')).toEqual(['fetcher', 'renderer']);
    expect(scaled('HorizontalPodAutoscaler')).toEqual(['api', 'parser', 'store']);
  });
});

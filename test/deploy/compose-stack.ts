// Runs docker-compose.yml's services as processes, with its commands, environment and health checks. Each container
// becomes a loopback address and a free port, which replace its name and port wherever they stand.
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import { startPostgres } from '../../services/cli/launch/embedded/postgres.js';
import { BIN, until } from '../support/product.js';
import { mountedFrom, project, readYaml, services } from './compose-file.js';
import { freePort } from './scrape.js';

const PORTS = { postgres: 5432, redis: 6379, prometheus: 9090 };
const portInside = (name: string): number => PORTS[name] ?? 8080;

interface Container {
  name: string;
  host: string;
  port: number;
  child?: ChildProcess;
  log: string;
}

export class ComposeStack {
  readonly containers: Container[] = [];
  private postgres?: { stop(): Promise<void> };

  /** `settings` are what a user would add to .env. */
  constructor(private readonly settings: Record<string, string>) {}

  copiesOf = (name: string) => this.containers.filter((container) => container.name === name);

  urlOf = (name: string) => this.copiesOf(name).map(({ host, port }) => `http://${host}:${port}`)[0];

  async up(scale: Record<string, number>) {
    for (const [name, copies] of Object.entries(scale)) {
      for (let copy = 0; copy < copies; copy += 1) {
        const host = name === 'postgres' ? '127.0.0.1' : `127.21.0.${this.containers.length + 1}`;
        this.containers.push({ name, host, port: await freePort(host), log: '' });
      }
    }
    const healthy = new Map<string, Promise<unknown>>();
    const start = (name: string) => {
      if (!healthy.has(name)) {
        const needed = Promise.all(Object.keys(services[name].depends_on ?? {}).map(start));
        healthy.set(
          name,
          needed.then(() => Promise.all(this.copiesOf(name).map((container) => this.run(container)))),
        );
      }
      return healthy.get(name);
    };
    await Promise.allSettled(Object.keys(scale).map(start));
    await Promise.all(healthy.values());
  }

  /** Gives the exit status of each process. */
  async stop(...names: string[]) {
    const children = names.flatMap(this.copiesOf).flatMap(({ child }) => child ?? []);
    await Promise.all(children.map((child) => child.exitCode === null && child.kill() && once(child, 'exit')));
    return children.map(({ exitCode }) => exitCode);
  }

  async down() {
    await this.stop(...Object.keys(services).filter((name) => name !== 'redis'));
    await Promise.all([this.stop('redis'), this.postgres?.stop()]);
  }

  isHealthy(container: Container) {
    const [form, ...words] = services[container.name].healthcheck.test.map((word) => this.map(container, word));
    const [program, ...args] = form === 'CMD-SHELL' ? ['sh', '-c', ...words] : words;
    return new Promise((resolve) =>
      execFile(program, args, { env: this.envOf(container) }, (error) => resolve(!error)),
    );
  }

  private map({ name, host, port }: Container, text: string) {
    const peer = /@(\w+):(\d+)/.exec(text);
    if (peer) {
      const [other] = this.copiesOf(peer[1]);
      if (Number(peer[2]) !== portInside(other.name)) throw new Error(`${name} calls ${peer[1]} on the wrong port`);
      return text.replace(peer[0], `@${other.host}:${other.port}`);
    }
    return text.replace(/0\.0\.0\.0|127\.0\.0\.1/, host).replace(new RegExp(`\\b${portInside(name)}\\b`), `${port}`);
  }

  private envOf(container: Container) {
    const { env_file, environment } = services[container.name];
    const given = Object.entries<string>({ ...environment }).map(([name, value]) => [name, this.map(container, value)]);
    return { PATH: process.env.PATH, ...(env_file && this.settings), ...Object.fromEntries(given) };
  }

  private async run(container: Container) {
    const { name } = container;
    const words: string[] = services[name].command.map((word) => this.map(container, word));
    if (name === 'postgres') {
      await this.runPostgres(container, words);
    } else {
      const entrypoint = services[name].build ? [process.execPath, BIN] : [];
      const [program, ...args] = name === 'prometheus' ? this.prometheusCommand(words) : [...entrypoint, ...words];
      container.child = spawn(program, args, { cwd: project, env: this.envOf(container) });
      for (const output of [container.child.stdout!, container.child.stderr!])
        output.on('data', (text) => (container.log += text));
    }
    const ended = () => typeof container.child?.exitCode === 'number';
    await until(
      `a healthy ${name}`,
      async () => {
        await new Promise((resolve) => setTimeout(resolve, 500));
        if (ended()) throw new Error(`${name} ended: ${container.log}`);
        return this.isHealthy(container);
      },
      120_000,
    );
  }

  /** The embedded server stands in for the image. It gets the same login and database, and judges the options. */
  private async runPostgres({ port }: Container, [, ...options]: string[]) {
    const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = services.postgres.environment;
    const server = (this.postgres = await startPostgres({ port }));
    const client = new pg.Client(server.url);
    await client.connect();
    const statements = [
      `ALTER ROLE ${POSTGRES_USER} PASSWORD '${POSTGRES_PASSWORD}'`,
      `CREATE DATABASE ${POSTGRES_DB} TEMPLATE postgres`,
      ...options.map((option) => option.replace(/^--(\w+)=(.*)$/, "ALTER SYSTEM SET $1 = '$2'")),
    ];
    for (const statement of statements) await client.query(statement);
    await client.end();
  }

  /** There is no Docker DNS here, so the targets that it would give are written out, with the label that it sets. */
  private prometheusCommand(args: string[]) {
    const file = mountedFrom('prometheus', args[0].replace('--config.file=', ''));
    const config = readYaml(file);
    config.rule_files = config.rule_files.map((rules) => path.join(path.dirname(file), rules));
    config.scrape_configs = config.scrape_configs.map(({ dns_sd_configs: [{ names, port }], ...job }) => ({
      ...job,
      static_configs: names.flatMap(this.copiesOf).map((container) => ({
        targets: [this.map(container, `0.0.0.0:${port}`)],
        labels: { __meta_dns_name: container.name },
      })),
    }));
    writeFileSync(path.join(project, 'prometheus.yml'), JSON.stringify(config));
    return ['prometheus', ...args.map((arg) => arg.replace(/=(?:\/etc\/prometheus|)\//, `=${project}/`))];
  }
}

// Carries out the Dockerfile without a container engine: each stage in an empty folder that stands for its root, on
// this machine's Node.js. Then it starts each image's own command as the image's user, and scrapes a page through it.
// It needs root, to give files to that user.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import dockerignore from '@balena/dockerignore';
import { DockerfileParser } from 'dockerfile-ast';
import { inRoot } from './setup/checkout.js';

const RUN_TIMEOUT_MS = 120_000;
const API_KEY = 'a key for this check';

const scratch = fs.mkdtempSync(path.join(tmpdir(), 'longline-image-'));
const ignored = dockerignore().add(fs.readFileSync(inRoot('.dockerignore'), 'utf8'));
const stages = [];

const stageNamed = (name) => stages.find((stage) => stage.name === name);
const rebase = ({ root }, text) => text.replace(/(?<=^|\s)\//g, `${root}/`);
const locate = ({ root, workdir }, file) => path.join(root, path.resolve(workdir, file));

function beginStage(from) {
  const parent = stageNamed(from.getImage());
  const root = path.join(scratch, `${stages.length}`);
  if (parent) {
    execFileSync('cp', ['-al', parent.root, root]);
  } else {
    assert.equal(from.getImageName(), 'node');
    fs.mkdirSync(path.join(root, 'usr/local/bin'), { recursive: true });
    fs.copyFileSync(process.execPath, path.join(root, 'usr/local/bin/node'));
    execFileSync('install', ['-d', '-m', '1777', path.join(root, 'tmp')]);
  }
  stages.push({ workdir: '/', user: 'root', packages: [], ...parent, name: from.getBuildStage(), root });
}

function copy(stage, instruction) {
  const from = instruction.getFromFlag()?.getValue();
  const sources = instruction.getArguments().map((argument) => argument.getValue());
  const target = sources.pop();
  const inContext = (file) => !ignored.ignores(path.relative(inRoot(), file));
  for (const source of sources) {
    const file = from ? locate(stageNamed(from), source) : inRoot(source);
    assert(from || inContext(file), `.dockerignore leaves out ${source}`);
    const intoFolder = target.endsWith('/') && fs.statSync(file).isFile();
    fs.cpSync(file, locate(stage, intoFolder ? target + path.basename(source) : target), {
      recursive: true,
      verbatimSymlinks: true,
      filter: from ? undefined : inContext,
    });
  }
}

function run(stage, instruction) {
  const command = instruction.getArgumentsContent();
  const packages = /apt-get install([^&]*)/.exec(command)?.[1].match(/(?<= )\w\S*/g);
  if (packages) {
    // That would change this machine, so its own copies of the packages stand in.
    execFileSync('dpkg', ['--status', ...packages], { stdio: ['ignore', 'ignore', 'inherit'] });
    stage.packages = [...stage.packages, ...packages];
  } else {
    execFileSync('sh', ['-c', rebase(stage, command)], { cwd: locate(stage, '.'), stdio: 'inherit' });
  }
}

const listOf = (instruction) => JSON.parse(instruction.getArgumentsContent());

const STEPS = {
  FROM: (_, instruction) => beginStage(instruction),
  COPY: copy,
  RUN: run,
  WORKDIR(stage, instruction) {
    stage.workdir = instruction.getArgumentsContent();
    fs.mkdirSync(locate(stage, '.'), { recursive: true });
  },
  ENV(stage, instruction) {
    const pairs = instruction.getProperties().map((pair) => [pair.getName(), rebase(stage, pair.getValue())]);
    stage.env = { ...stage.env, ...Object.fromEntries(pairs) };
  },
  USER: (stage, instruction) => (stage.user = instruction.getArgumentsContent()),
  ENTRYPOINT: (stage, instruction) => (stage.entrypoint = listOf(instruction)),
  CMD: (stage, instruction) => (stage.command = listOf(instruction)),
  EXPOSE() {},
};

async function scrapeThrough(image, url, render) {
  const [uid, gid] = image.user.split(':').map(Number);
  assert(uid > 0, 'the image must run as a numbered user other than root');
  const [program, ...args] = [...image.entrypoint, ...image.command];
  const env = {
    ...image.env,
    PATH: `${image.root}/usr/local/bin:/usr/bin:/bin`,
    HOME: `${image.root}/home/node`,
    HOST: '127.0.0.1',
    PORT: '0',
    // The image has no Redis, though this machine may.
    LONGLINE_QUEUE: 'postgres',
    LONGLINE_API_KEYS: API_KEY,
    LONGLINE_ALLOW_PRIVATE: '127.0.0.1',
  };
  const child = spawn(program, args, { uid, gid, env, cwd: locate(image, '.'), timeout: RUN_TIMEOUT_MS });
  const exited = once(child, 'close');
  const listening = new Promise((resolve) =>
    createInterface(child.stderr).on('line', (line) => {
      if (!line.includes('"level":"info"')) console.error(line);
      if (line.includes('the API is listening')) resolve(JSON.parse(line).url);
    }),
  );
  try {
    const api = await Promise.race([listening, exited.then(() => assert.fail('the image did not start'))]);
    const response = await fetch(`${api}/api/scrape`, {
      method: 'POST',
      headers: { authorization: `Bearer ${API_KEY}`, 'content-type': 'application/json' },
      body: JSON.stringify({ url, request: { render }, extract: { fields: { heading: 'h1' } } }),
    });
    const result = await response.json();
    assert.deepEqual(result.data, { heading: render ? 'rendered' : 'served' }, JSON.stringify(result));
  } finally {
    child.kill();
    await exited;
  }
  assert.equal(child.exitCode, 0);
}

const site = createServer((_, response) => {
  response.setHeader('content-type', 'text/html');
  response.end('<h1>served</h1><script>document.querySelector("h1").textContent = "rendered"</script>');
});
try {
  assert.equal(process.getuid(), 0, 'run this as root');
  fs.chmodSync(scratch, 0o755);
  for (const instruction of DockerfileParser.parse(fs.readFileSync(inRoot('Dockerfile'), 'utf8')).getInstructions()) {
    console.log(instruction.getTextContent());
    const step = STEPS[instruction.getKeyword()] ?? assert.fail('this check does not know that instruction');
    step(stages.at(-1), instruction);
  }
  const plain = stages.at(-1);
  assert.deepEqual(plain.packages, [], 'the default image must be the one without Chromium');
  assert(!fs.existsSync(locate(plain, 'node_modules/typescript')), 'the image holds development tools');
  assert(ignored.ignores('.env'), '.dockerignore lets .env through');

  await once(site.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${site.address().port}/`;
  await scrapeThrough(plain, url, false);
  await scrapeThrough(stageNamed('chromium'), url, true);
  console.log('Both images build, start as their user and scrape a page.');
} finally {
  site.close();
  fs.rmSync(scratch, { recursive: true });
}

// Debian's python3-doc and postgresql-doc-15 behind nginx with gzip, 32 at once, no delay.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { freePort, scratchDir, until } from '../support/product.js';
import { race } from '../support/race.js';

const NGINX = '/usr/sbin/nginx';
const FOLDERS = { python: '/usr/share/doc/python3/html', postgresql: '/usr/share/doc/postgresql-doc-15/html' };

const configuration = (port) => `
daemon off; pid nginx.pid; error_log stderr crit; events {}
http {
  access_log off; gzip on; charset utf-8; types { text/html html; } keepalive_requests 100000;
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
  server {
    listen 127.0.0.1:${port};
    ${Object.entries(FOLDERS)
      .map(([name, folder]) => `location /${name}/ { alias ${folder}/; }`)
      .join(' ')}
  }
}`;

export default async function docs(options) {
  if (![NGINX, ...Object.values(FOLDERS)].every(existsSync)) {
    throw new Error('This workload needs: apt-get install nginx-light python3-doc postgresql-doc-15');
  }
  const [port, { dir, remove }] = [await freePort(), scratchDir()];
  writeFileSync(path.join(dir, 'nginx.conf'), configuration(port));
  const nginx = spawn(NGINX, ['-p', dir, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' });
  process.on('exit', () => nginx.kill());
  const seeds = Object.keys(FOLDERS).map((name) => `http://127.0.0.1:${port}/${name}/index.html`);
  try {
    await until('nginx', () => fetch(seeds[0]).catch(() => false));
    // Crawlee lets a pattern overrule its same-host rule, so the pattern names the host too.
    const [glob, pattern] = options.small ? ['*/tutorial*', '[^/]*/tutorial[^/#?]*'] : ['**/*', '[^#?]*'];
    const links = { linkGlob: `/${glob}.html`, linkPattern: `^http://127\\.0\\.0\\.1:${port}/${pattern}\\.html(#|$)` };
    const work = { seeds, concurrency: 32, hostConcurrency: 32, delayMs: 0, crawls: ['first crawl', 'later crawl'] };
    const filePattern = options.small ? undefined : '[.]html(#.*)?$';
    return await race({ ...work, ...links, filePattern, hasPeers: true }, options);
  } finally {
    nginx.kill();
    await once(nginx, 'exit');
    remove();
  }
}

// Running processes with their CPU time and memory, from Linux's /proc.
import { readdirSync, readFileSync } from 'node:fs';

const TICKS_PER_SECOND = 100;
const SAMPLE_EVERY_MS = 1000;

/** Empty for a process that has just ended. */
function read(file) {
  try {
    return readFileSync(`/proc/${file}`, 'utf8');
  } catch {
    return '';
  }
}

const processIds = () => readdirSync('/proc').filter((name) => /^\d+$/.test(name));

export const isInACommandLine = (text) => processIds().some((pid) => read(`${pid}/cmdline`).includes(text));

/** The process and all that descend from it, each with its CPU time, which takes in that of its ended children. */
function treeOf(rootPid) {
  const all = processIds().map((pid) => {
    const fields = read(`${pid}/stat`)
      .replace(/^.*\) /s, '')
      .split(' ')
      .map(Number);
    return { pid: Number(pid), parent: fields[1], ticks: fields[11] + fields[12] + fields[13] + fields[14] };
  });
  const tree = all.filter(({ pid }) => pid === rootPid);
  for (const member of tree) tree.push(...all.filter(({ parent }) => parent === member.pid));
  return tree;
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const megabytes = (text, key) => Number(new RegExp(`^${key}:\\s+(\\d+)`, 'm').exec(text)?.[1] ?? 0) / 1024;

export const residentMb = (pid) => megabytes(read(`${pid}/status`), 'VmRSS');
export const peakResidentMb = (pid) => megabytes(read(`${pid}/status`), 'VmHWM');
export const cpuSeconds = (pid) => sum(treeOf(pid).map(({ ticks }) => ticks)) / TICKS_PER_SECOND;

/** Proportional set size, so that memory which PostgreSQL's processes share counts once. */
export const proportionalMb = (pid) => megabytes(read(`${pid}/smaps_rollup`), 'Pss');
export const treeMb = (pid) => sum(treeOf(pid).map((member) => proportionalMb(member.pid)));

export function startMeter(pid) {
  const cpuBefore = cpuSeconds(pid);
  const startedAt = performance.now();
  let peakMb = 0;
  const sample = () => (peakMb = Math.max(peakMb, treeMb(pid)));
  const timer = setInterval(sample, SAMPLE_EVERY_MS).unref();
  return {
    stop() {
      const seconds = (performance.now() - startedAt) / 1000;
      clearInterval(timer);
      return { seconds, cpuSeconds: cpuSeconds(pid) - cpuBefore, peakMb: sample() };
    },
  };
}

export async function timed(work) {
  const startedAt = performance.now();
  const value = await work();
  return { ms: performance.now() - startedAt, value };
}

export async function medianMs(times, work) {
  const all = [];
  for (let nth = 0; nth < times; nth += 1) all.push((await timed(() => work(nth))).ms);
  return median(all);
}

const NOTHING = '–';

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const brief = new Intl.NumberFormat('en', { maximumSignificantDigits: 2 });
const moment = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

const TIME_UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

export const count = (amount: number): string => whole.format(amount);

export const counted = (amount: number, noun: string): string => `${count(amount)} ${noun}${amount === 1 ? '' : 's'}`;

export const decimal = (amount: number): string => (amount < 10 ? brief : whole).format(amount);

/** Rounded down, so that 100% means all. */
export function percent(share: number | null): string {
  return share === null ? NOTHING : `${Math.floor(share * 1000 + 1e-9) / 10}%`;
}

export function duration(ms: number | null): string {
  if (ms === null) return NOTHING;
  const [unit, size] = TIME_UNITS.find(([, least]) => ms >= least) ?? ['ms', 1];
  return `${decimal(ms / size)} ${unit}`;
}

/** For a setting, which must not be rounded. */
export function exactDuration(ms: number): string {
  const [unit, size] = TIME_UNITS.find(([, each]) => ms % each === 0) ?? ['ms', 1];
  return `${count(ms / size)} ${unit}`;
}

export function bytes(amount: number | null): string {
  if (amount === null) return NOTHING;
  const power = Math.min(Math.floor(Math.log10(Math.max(amount, 1)) / 3), 3);
  return `${decimal(amount / 1000 ** power)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

export const dateTime = (time: string): string => moment.format(new Date(time));

export function fromNow(time: string): string {
  const aheadMs = Date.parse(time) - Date.now();
  const [unit, size] = TIME_UNITS.find(([, least]) => Math.abs(aheadMs) >= least) ?? [];
  if (!size) return 'just now';
  const span = `${Math.floor(Math.abs(aheadMs) / size)} ${unit}`;
  return aheadMs > 0 ? `in ${span}` : `${span} ago`;
}

export const clip = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length)}…` : text;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

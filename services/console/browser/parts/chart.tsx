import type { Timeline } from '../../../../packages/contracts/fleet.js';
import { count, dateTime, decimal, duration } from '../core/format.js';
import type { View } from './widgets.js';

/** Over the last two steps, or over `ageSeconds` for a job that is younger than those. */
export function currentRate({ steps }: Timeline, ageSeconds = Infinity): number {
  const recent = steps.slice(-2);
  const pages = recent.reduce((sum, { succeeded, failed }) => sum + succeeded + failed, 0);
  const seconds = recent.reduce((sum, step) => sum + step.seconds, 0);
  return pages / Math.max(Math.min(seconds, ageSeconds), 1);
}

/** The least round number that is no smaller. */
function roundUp(amount: number): number {
  const unit = 10 ** Math.floor(Math.log10(amount));
  return unit * ([1, 2, 3, 4, 6, 8].find((times) => unit * times >= amount) ?? 10);
}

/** `ending` names the right-hand edge. */
export function RateChart({ timeline, ending = 'now' }: { timeline: Timeline; ending?: string }): View {
  const { steps, stepSeconds } = timeline;
  const peak = Math.max(...steps.map(({ succeeded, failed }) => succeeded + failed)) / stepSeconds;
  const top = roundUp(Math.max(peak, 1));
  const width = 100 / steps.length;
  const heightOf = (pages: number): number => (pages / stepSeconds / top) * 100;
  const columns = steps.map(({ at, seconds, succeeded, failed }, place) => {
    const rect = (tone: string, pages: number, below: number): View => (
      <rect
        class={tone}
        x={`${(place + 0.12) * width}%`}
        width={`${width * 0.76}%`}
        y={`${100 - heightOf(pages + below)}%`}
        height={`${heightOf(pages)}%`}
      />
    );
    return (
      <g key={at} class={seconds < stepSeconds ? 'unfinished' : undefined}>
        <title>{`${dateTime(at)}: ${count(succeeded)} succeeded, ${count(failed)} failed`}</title>
        {rect('busy', succeeded, 0)}
        {rect('bad', failed, succeeded)}
      </g>
    );
  });
  const span = duration(steps.length * stepSeconds * 1000);
  const labels = (name: string, texts: string[]): View => (
    <div class={name} aria-hidden="true">
      {texts.map((text) => (
        <span>{text}</span>
      ))}
    </div>
  );
  return (
    <div class="chart">
      {labels('scale', [top, top / 2, 0].map(decimal))}
      <svg role="img" aria-label={`Pages a second over ${span}, at most ${decimal(peak)}`}>
        {['0', '50%', '100%'].map((y) => (
          <line x1="0" x2="100%" y1={y} y2={y} />
        ))}
        {columns}
      </svg>
      {labels('span', [`−${span}`, 'pages a second', ending])}
    </div>
  );
}

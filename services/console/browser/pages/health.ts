import type { Stats } from '../../../../packages/contracts/fleet.js';
import { get } from '../core/api.js';
import { h, type Child } from '../core/dom.js';
import { capitalised, count, decimal, duration, percent } from '../core/format.js';
import { keepFresh, type Screen } from '../core/screen.js';
import { errorsCard } from '../parts/causes.js';
import { card, choices, figures, notice, pageHead } from '../parts/widgets.js';

const WINDOWS: [string, number][] = [
  ['5 minutes', 300],
  ['1 hour', 3600],
  ['24 hours', 86_400],
];

export const warningsOf = ({ warnings }: Stats): Child =>
  warnings.map((warning) => notice('warn', 'Warning:', `${warning}.`));

function report(stats: Stats): Child {
  const { pages, workers } = stats;
  const results = figures([
    ['Success rate', percent(stats.successRate)],
    ['Succeeded', count(pages.succeeded)],
    ['Failed', count(pages.failed), pages.failed > 0 && 'bad'],
    ['Skipped', count(pages.skipped)],
    ['Pages a second', decimal(stats.pagesPerSecond)],
    ['Mean response', duration(stats.meanResponseMs)],
    ['95% within', duration(stats.p95ResponseMs)],
  ]);
  const roles = figures(
    Object.entries(workers)
      .sort()
      .map(([role, live]) => [role === 'api' ? 'API' : capitalised(role), count(live)]),
  );
  return [
    stats.warnings.length > 0 ? warningsOf(stats) : notice('good', 'Healthy.', 'There are no warnings.'),
    card('Pages', null, results),
    h('div', { class: 'columns' }, errorsCard(stats.errors), card('Live workers', null, roles)),
  ];
}

export function healthPage(screen: Screen): void {
  let windowSeconds = 300;
  const refresh = keepFresh(screen, async () => {
    const stats = await get<Stats>('stats', { windowSeconds });
    const period = choices('Period', WINDOWS, windowSeconds, (chosen) => {
      windowSeconds = chosen;
      return refresh();
    });
    return [pageHead('Health', 'How all jobs together have fared.', period), report(stats)];
  });
}

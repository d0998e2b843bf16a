import type { Stats } from '../../../../packages/contracts/fleet.js';
import { useFilter } from '../core/address.js';
import { get } from '../core/api.js';
import { capitalised, count, decimal, duration, percent } from '../core/format.js';
import { useFresh } from '../core/fresh.js';
import { ErrorsCard } from '../parts/causes.js';
import { Card, Choices, Figures, Notice, PageHead, type View } from '../parts/widgets.js';

const PERIODS = ['5 minutes', '1 hour', '24 hours'] as const;
const SECONDS = { '5 minutes': 300, '1 hour': 3600, '24 hours': 86_400 };

export const Warnings = ({ stats }: { stats: Stats }): View =>
  stats.warnings.map((warning) => (
    <Notice tone="warn" lead="Warning:">
      {warning}.
    </Notice>
  ));

export function HealthPage(): View {
  const [period, choose] = useFilter('period', PERIODS);
  const { value: stats } = useFresh(() => get<Stats>('stats', { windowSeconds: SECONDS[period] }), [period]);
  if (!stats) return null;
  const { pages, workers } = stats;
  const roles = Object.entries(workers).sort();
  return (
    <>
      <PageHead title="Health" about="How all jobs together have fared.">
        <Choices label="Period" options={PERIODS} chosen={period} choose={choose} />
      </PageHead>
      {stats.warnings.length > 0 ? (
        <Warnings stats={stats} />
      ) : (
        <Notice tone="good" lead="Healthy.">
          There are no warnings.
        </Notice>
      )}
      <Card title="Pages">
        <Figures
          entries={[
            ['Success rate', percent(stats.successRate)],
            ['Succeeded', count(pages.succeeded)],
            ['Failed', count(pages.failed), pages.failed > 0 && 'bad'],
            ['Skipped', count(pages.skipped)],
            ['Pages a second', decimal(stats.pagesPerSecond)],
            ['Mean response', duration(stats.meanResponseMs)],
            ['95% within', duration(stats.p95ResponseMs)],
          ]}
        />
      </Card>
      <div class="columns">
        <ErrorsCard errors={stats.errors} />
        <Card title="Live workers">
          <Figures entries={roles.map(([role, live]) => [role === 'api' ? 'API' : capitalised(role), count(live)])} />
        </Card>
      </div>
    </>
  );
}

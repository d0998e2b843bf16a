import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { parseAllDocuments } from 'yaml';
import { ROLES } from '../../packages/contracts/fleet.js';
import { startSampleShop } from '../../packages/http/sample-shop/index.js';
import { talkTo, until } from '../support/product.js';
import { describeWith, findProgram } from '../support/programs.js';
import { startSite } from '../support/web.js';
import { inRepo, readYaml, secrets } from './compose-file.js';
import { ComposeStack } from './compose-stack.js';

const SCALE = { api: 1, coordinator: 2, store: 1, fetcher: 2, parser: 1, renderer: 1 };
const PROGRAMS = ['prometheus', 'redis-server', 'pg_isready', 'wget', 'chromium'];

const DASHBOARDS = inRepo('monitoring/grafana/dashboards');
const panelQueries = readdirSync(DASHBOARDS)
  .flatMap((file) => JSON.parse(readFileSync(`${DASHBOARDS}/${file}`, 'utf8')).panels)
  .flatMap(({ title, targets }) => targets.map(({ expr, legendFormat = '' }) => [title, expr, legendFormat]));

describeWith(PROGRAMS.find((program) => !findProgram(program)) ?? 'prometheus')('the compose services', () => {
  const stack = new ComposeStack({ LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8' });
  const api = () => talkTo(stack.urlOf('api'), secrets.LONGLINE_API_KEYS);

  async function ask(route: string, query: Record<string, string> = {}) {
    const answer = await (
      await fetch(`${stack.urlOf('prometheus')}/api/v1/${route}?${new URLSearchParams(query)}`)
    ).json();
    if (answer.status !== 'success') throw new Error(answer.error);
    return answer.data;
  }
  const evaluate = async (query: string) => (await ask('query', { query })).result;
  const untilValue = (query: string, wanted: number) =>
    until(`${query} of ${wanted}`, async () => Number((await evaluate(query))[0]?.value[1]) === wanted);

  beforeAll(async () => {
    await stack.up({ postgres: 1, redis: 1, prometheus: 1, ...SCALE });
    await untilValue('count(up == 1)', 8);
  }, 180_000);
  afterAll(() => stack.down());

  test('crawl the sample shop, and Prometheus counts each page and each worker once', async () => {
    const shop = await startSampleShop();
    const { job } = await api()
      .run({ urls: [`${shop.origin}/`, `${shop.origin}/gone`], follow: { selector: '.product a', next: 'a.next' } })
      .finally(shop.stop);
    expect(job.counts).toMatchObject({ succeeded: 41, failed: 1 });
    await untilValue(`min(timestamp(up)) > bool ${Date.now() / 1000}`, 1);
    await untilValue('sum(longline_pages_total)', 42);
    await untilValue('sum(longline_responses_total)', 43);
    await untilValue('sum(longline_workers)', 8);
    await untilValue('count(up{job="longline", service="fetcher"})', 2);
    expect(await evaluate('count by (service) (up)')).toHaveLength(ROLES.length);
  });

  test.each(panelQueries)('give data to the panel "%s": %s', async (_, expr, legend) => {
    const series = await evaluate(expr.replaceAll('$__rate_interval', '5m'));
    expect(series.length).toBeGreaterThan(0);
    for (const { metric, value } of series) {
      expect(Number.isFinite(Number(value[1]))).toBe(true);
      for (const [, label] of legend.matchAll(/\{\{(\w+)\}\}/g)) expect(metric).toHaveProperty(label);
    }
  });

  test('export every series that an alert or an autoscaler reads', async () => {
    const rules = readYaml(inRepo('monitoring/prometheus/alerts.yml')).groups.flatMap((group) => group.rules);
    const selectors = rules.flatMap(({ expr }) => expr.match(/longline_\w+(?:\{.*?\}|)/g) ?? []);
    expect(selectors.length).toBeGreaterThan(rules.length);
    for (const selector of selectors) expect([selector, await evaluate(selector)]).not.toEqual([selector, []]);

    const scalers = parseAllDocuments(readFileSync(inRepo('k8s/overlays/keda/scaled-objects.yaml'), 'utf8'));
    for (const scaler of scalers) expect(await evaluate(scaler.toJS().spec.triggers[0].metadata.query)).toHaveLength(1);
  });

  test('render a page', async () => {
    const site = await startSite({ '/': '<script>document.title = "from a script"</script>' });
    const spec = { urls: [site.origin], request: { render: true }, extract: { fields: { title: 'title' } } };
    expect((await api().run(spec)).results[0].data).toEqual({ title: 'from a script' });
  });

  test('refuse a caller with no key, turn unhealthy without Redis, and stop cleanly', async () => {
    expect((await talkTo(stack.urlOf('api')).call('GET', '/api/jobs')).status).toBe(401);
    expect(await stack.stop('api', 'coordinator', 'store', 'fetcher', 'renderer')).toEqual([0, 0, 0, 0, 0, 0, 0]);
    await stack.stop('redis');
    expect(await stack.isHealthy(stack.copiesOf('redis')[0])).toBe(false);
    expect(await stack.isHealthy(stack.copiesOf('parser')[0])).toBe(false);
    await stack.stop('parser');
  });
});

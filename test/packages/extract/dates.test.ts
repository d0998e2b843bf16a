import { expect, test } from '@jest/globals';
import { extract } from '../../../packages/extract/index.js';
import { readDate } from '../../../packages/extract/values/date.js';
import { cases, field } from './support.js';

const FETCHED_AT = '2025-03-04T12:00:00Z';

test.each(
  cases(`
    4-6 March 2025 => 2025-03-04
    March 4-6, 2025 => 2025-03-04
    March 14–16 2025 => 2025-03-14
    March 4-10 => unreadable
    Mar-04-10 => 2010-03-04
    Feb 28 – Mar 2, 2025 => 2025-02-28
    30 Dec - 2 Jan 2025 => 2024-12-30
    Tue 4th to Thu 6th March 2025 => 2025-03-04
    4, 5 and 6 March 2025 => 2025-03-04
    March 4 & 5, 2025 => 2025-03-04
    4.–6. März 2025 => 2025-03-04
    14.-16.3.2025 => 2025-03-14
    28.02.-02.03.2025 @de => 2025-02-28
    del 4 al 6 de marzo de 2025 => 2025-03-04
    du 28 février au 2 mars 2025 => 2025-02-28
    March 4, 10am - March 6, 2025 5pm => 2025-03-04T10:00:00
    March 4 @ 7:00 pm - March 6, 2025 @ 9:00 pm => 2025-03-04T19:00:00
    March 4, 2025 12 noon => 2025-03-04T12:00:00
    4. März 2025 12:30 am Bahnhof @de => 2025-03-04T12:30:00
    14/3/25 - 16/3/25 10:00 => 2025-03-14
    Episode 4 - 6 March 2025 => 2025-03-06
    10:30 - 6 March 2025 => 2025-03-06T10:30:00
    30-2 March 2025 => unreadable
    March 4, 2025 10:00-11:00 => 2025-03-04T10:00:00
    2025-03-04 22:00-02:00 => 2025-03-04T22:00:00
    2025-03-04 10:00:00-11:00:00 => 2025-03-04T10:00:00
    2025-03-04T10:00-05:00 => 2025-03-04T10:00:00-05:00
    2025-03-04 10:00:00-05 => 2025-03-04T10:00:00-05:00
    4 Mar 2025 10:00 -0500 => 2025-03-04T10:00:00-05:00
    4 Mar 2025 10:00 GMT+5:30 => 2025-03-04T10:00:00+05:30
    4 Mar 2025 10:00 +3 more => 2025-03-04T10:00:00
    March 4, 2025 7:00 - 9:00 pm EST => 2025-03-04T19:00:00-05:00
    March 4, 2025, 7-9pm => 2025-03-04T19:00:00
    March 4, 2025 from 11 to 1 p.m. => 2025-03-04T11:00:00
    March 4, 2025 10:30-12 noon => 2025-03-04T10:30:00
    7-9pm, March 4, 2025 => 2025-03-04T19:00:00
    4. März 2025, 10-12 Uhr => 2025-03-04T10:00:00
    March 4, 2025 10:00 West Hall => 2025-03-04T10:00:00
    March 4, 2025 7pm WEST END => 2025-03-04T19:00:00
    March 4, 2025 7pm UT Austin => 2025-03-04T19:00:00
    March 4, 2025 7pm est => 2025-03-04T19:00:00-05:00
    March 4, 2025 · 5 min read => 2025-03-04
    March 4, 2025 12 comments => 2025-03-04
    Mar 4, 10 am => unreadable
    4 March 10-11am => unreadable
    4. März 10 Uhr => unreadable
    4 mars 10h30 => unreadable
    Mar 4, 25 comments => unreadable
    Mar 4, 1200 views => unreadable
    March 4, 2025 Comments (3) => 2025-03-04
    4 Mar 25 => 2025-03-04
    Tue, 04 Mar 25 10:00:00 GMT => 2025-03-04T10:00:00Z
    6 de junio de 2024, 3:05 p. m. => 2024-06-06T15:05:00
    6 de junio de 2024 a las 8 de la noche => 2024-06-06T20:00:00
    6 juin 2024 à 8h du soir => 2024-06-06T20:00:00
    6 juin 2024 à 15h => 2024-06-06T15:00:00
    6 июня 2024 г., 7:30 вечера => 2024-06-06T19:30:00
    6 Ιουνίου 2024, 3:05 μ.μ. => 2024-06-06T15:05:00
    6 Haziran 2024 ÖS 3:05 => 2024-06-06T15:05:00
    6 يونيو 2024 3:05 م => 2024-06-06T15:05:00
    6 يونيو 2024 3:05 مساءً => 2024-06-06T15:05:00
    6 जून 2024, शाम 7:30 बजे => 2024-06-06T19:30:00
    06/06/2024 3:05 CH @vi => 2024-06-06T15:05:00
    06/06/2024 3:05 CH => ambiguous
    6 juni 2024 kl. 15.30 => 2024-06-06T15:30:00
    2024年6月6日 晚上8点 => 2024-06-06T20:00:00
    2024年6月6日 凌晨12:30 => 2024-06-06T00:30:00
    2024年6月6日(木) 午後3時半 => 2024-06-06T15:30:00
    2024년 6월 6일 오후 3시 5분 => 2024-06-06T15:05:00
    6 มิถุนายน พ.ศ. 2567 => 2024-06-06
    6 มิ.ย. 67 เวลา 15.30 น. @th => 2024-06-06T15:30:00
    29/2/2567 @th => 2024-02-29
    6/6/2024 @th => 2024-06-06
    6/6/2567 => ambiguous
    ۱۷ خرداد ۱۴۰۳ => 2024-06-06
    ۱۴۰۳/۱۲/۳۰ => 2025-03-20
    1403/02/31 @fa => 2024-05-20
    1403/03/17 => ambiguous
    6 ژوئن 2024 @fa => 2024-06-06
    1445/11/29 @ar => unreadable
    29 May 1453 => 1453-05-29
    令和6年6月6日 => 2024-06-06
    113/06/06 @zh-TW => 2024-06-06
    4/5 March 2025 => 2025-03-04
    4 mars 2025 10h-12h => 2025-03-04T10:00:00
    March 4, 2025 10:00-1100 => 2025-03-04T10:00:00
    March 4, 1200 Main St => unreadable
    14.3. 25 Kommentare => unreadable
    10:30 yesterday => 2025-03-03T10:30:00
    3 dias atrás => 2025-03-01
    منذ 3 أيام => 2025-03-01
    3 days ago => 2025-03-01
    Posted 2 hours ago by Ada => 2025-03-04T10:00:00Z
    an hour ago => 2025-03-04T11:00:00Z
    5m ago => 2025-03-04T11:55:00Z
    10 mins ago => 2025-03-04T11:50:00Z
    two weeks ago => 2025-02-18
    1 year, 2 months ago => 2024-01-04
    1 hour 30 minutes ago => 2025-03-04T10:30:00Z
    5 comments 3 days ago => 2025-03-01
    in 2 days => 2025-03-06
    just now => 2025-03-04T12:00:00Z
    Yesterday at 3:05 p.m. => 2025-03-03T15:05:00
    Updated today => 2025-03-04
    vor einem Monat => 2025-02-04
    Gestern, 18:30 => 2025-03-03T18:30:00
    il y a une heure => 2025-03-04T11:00:00Z
    avant-hier => 2025-03-02
    hace 2 días @es => 2025-03-02
    há 3 dias => 2025-03-01
    5 дней назад => 2025-02-27
    3日前 => 2025-03-01
    昨天 15:30 => 2025-03-03T15:30:00
    3시간 전 => 2025-03-04T09:00:00Z
    1時間30分前 => unreadable
    2-3 days ago => unreadable
    1.5 hours ago => unreadable
    30+ days ago => unreadable
    half an hour ago => unreadable
    Today's deals => unreadable
    Klicken Sie hier => unreadable
    Buy now => unreadable`),
)('$text is $value', ({ text, locale, value }) => {
  expect(Object.values(readDate(text, locale, FETCHED_AT))).toEqual([value]);
});

test('a relative date counts in the zone of fetchedAt, and without one is null with a warning', async () => {
  const spec = { extract: { fields: { day: { css: 'p', type: 'date' as const } } } };
  const found = await extract('<p>yesterday', spec, { fetchedAt: '2025-03-04T23:30:00-08:00' });
  expect(found.data).toEqual({ day: '2025-03-03' });
  expect(await extract('<p>yesterday', spec)).toMatchObject({
    data: { day: null },
    warnings: [expect.stringContaining('"yesterday" is a relative date')],
  });
  await expect(extract('<p>', spec, { fetchedAt: 'noon' })).rejects.toThrow('fetchedAt: expected a time');
});

test('a time element says which day its words mean', async () => {
  expect(await field('<p><time datetime=2024-03-04>4 March</time>', { css: 'p', type: 'date' })).toBe('2024-03-04');
});

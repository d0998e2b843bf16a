import type { Marks, Picked, Pointing } from '../../contracts/pointing.js';
import { marksOf, surveyOf } from './marks.js';
import { pick } from './pick.js';

export { copyPage } from './copy.js';

/** With a click, what it stands for. Without one, what the rule matches. Throws an InputError for a click on nothing. */
export async function point(pointing: Pointing): Promise<Picked | Marks> {
  const survey = await surveyOf(pointing);
  return pointing.click ? pick(pointing.click, survey) : marksOf(survey, pointing.next);
}

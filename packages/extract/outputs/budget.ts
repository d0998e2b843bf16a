/** An output would be larger than its stated limit. */
export class OutputLimitError extends Error {
  override name = 'OutputLimitError';
}

/** Takes an amount from what is left, and throws `OutputLimitError` once it has run out. */
export type Spend = (amount: number) => void;

/** Spans and references let a small page describe a huge value, so whatever repeats content pays from a budget. */
export function budget(limit: number, subject: string, unit: string): Spend {
  let left = limit;
  return (amount) => {
    left -= amount;
    if (left < 0) throw new OutputLimitError(`${subject} would take more than ${limit.toLocaleString('en')} ${unit}`);
  };
}

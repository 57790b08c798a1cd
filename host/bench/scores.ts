import { tellFailure } from "../cli/messages.js";

/** One row of the benchmark's summary. */
export interface Score {
  measure: string;
  /** For several products, the median and then the worst. The limits apply to the first. */
  results: number[];
  beside?: string;
  mustReach: number;
  aim?: number;
  isHigherBetter?: boolean;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function rounded(value: number): number {
  return Number(value >= 100 ? value.toFixed(0) : value.toPrecision(3));
}

/** Prints the summary, and fails for each limit that is passed. */
export function printScores(scores: Score[]): void {
  const rows = scores.map(({ measure, results, beside = "", mustReach, aim, isHigherBetter }) => {
    const meets = (limit: number): boolean => (isHigherBetter ? results[0] >= limit : results[0] <= limit);
    const judged = (limit?: number): string =>
      limit === undefined ? "" : `${rounded(limit)}: ${meets(limit) ? "met" : "MISSED"}`;
    if (!meets(mustReach)) tellFailure(`${measure} is ${rounded(results[0])}, past ${mustReach}`);
    const result = results.map(rounded).join(", worst ");
    return [measure, { result, beside, "must reach": judged(mustReach), aim: judged(aim) }];
  });
  if (rows.length > 0) console.table(Object.fromEntries(rows));
}

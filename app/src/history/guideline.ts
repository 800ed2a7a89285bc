/** The WHO's guideline for adults (2020): 150 moderate minutes a week, or half as many vigorous. */

import { sum } from "../engine/arrays.ts";

export const WEEKLY_MINUTES = 150;
const MODERATE_MET = 3;
const VIGOROUS_MET = 6;

export function guidelineMinutes(
  seconds: Record<string, number>,
  mets: Record<string, number | undefined>,
): number {
  const weight = (met = 0) => +(met >= MODERATE_MET) + +(met >= VIGOROUS_MET);
  return sum(Object.entries(seconds).map(([name, each]) => each * weight(mets[name]))) / 60;
}

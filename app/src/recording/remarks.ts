/** How much a recording holds, and why not more. */

import { sum } from "../engine/arrays.ts";
import type { Recording } from "../storage/schema.ts";
import { duration } from "../wording.ts";

// A wearable's last packet is still on its way when a recording ends.
const WORTH_SAYING_SECONDS = 2;
const CUT_SHORT = { hidden: "the page was hidden", unfinished: "it was not finished" };

/** Less than this is not kept. */
export const SHORTEST_SECONDS = 1;

/** Whether harlab would refuse a file of samples at these times, in seconds. Gaps do not count. */
export function hasTooFewSamples(times: number[]): boolean {
  const steps = times
    .slice(1)
    .map((time, index) => time - times[index])
    .filter((step) => step <= SITE.model.max_gap_seconds);
  return steps.length < SITE.least_rate_hz * Math.max(sum(steps), SHORTEST_SECONDS);
}

export const lengthOf = ({ recorded_seconds, seconds }: Recording) =>
  duration(recorded_seconds ?? seconds);

export const lostSignal = ({ lost_seconds = 0 }: Recording) =>
  lost_seconds > WORTH_SAYING_SECONDS ? `no signal for ${duration(lost_seconds)}` : "";

/** Empty for a whole recording. */
export const remarkOn = (recording: Recording) =>
  [lostSignal(recording), recording.cut_short && CUT_SHORT[recording.cut_short]]
    .filter(Boolean)
    .join("; ");

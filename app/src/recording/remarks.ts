/** How much a recording holds, and why not more. */

import type { Recording } from "../storage/schema.ts";
import { duration } from "../wording.ts";

// A wearable's last packet is still on its way when a recording ends.
const WORTH_SAYING_SECONDS = 2;
const CUT_SHORT = { hidden: "the page was hidden", unfinished: "it was not finished" };

export const lengthOf = ({ recorded_seconds, seconds }: Recording) =>
  duration(recorded_seconds ?? seconds);

export const lostSignal = ({ lost_seconds = 0 }: Recording) =>
  lost_seconds > WORTH_SAYING_SECONDS ? `no signal for ${duration(lost_seconds)}` : "";

/** Empty for a whole recording. */
export const remarkOn = (recording: Recording) =>
  [lostSignal(recording), recording.cut_short && CUT_SHORT[recording.cut_short]]
    .filter(Boolean)
    .join("; ");

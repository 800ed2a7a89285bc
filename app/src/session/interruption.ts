/** Leave word of what is being captured, so that the next visit can tell that it was cut short. */

import * as v from "valibot";
import { byHour } from "../history/calendar.ts";
import { noTotals } from "../history/totals.ts";
import { notify } from "../notices.ts";
import { post, save } from "../storage/outbox.ts";
import { title } from "../wording.ts";

const KEY = "harlab was capturing";
export const LOCK = "harlab";
// Longer than this, the calendar's lead over the samples' clock is a wrong date and not sleep.
export const LONGEST_SLEEP_SECONDS = 7 * 86400;

/** `since` and `until` are Unix milliseconds. In a countdown, `since` is the later. */
const UnderWay = v.object({
  purpose: v.picklist(["tracking", "recording"]),
  profile: v.string(),
  since: v.number(),
  until: v.number(),
});
export type UnderWay = v.InferOutput<typeof UnderWay>;

const moment = new Intl.DateTimeFormat(undefined, {
  weekday: "short",
  hour: "numeric",
  minute: "2-digit",
});

/** With nothing, it says that capture has ended as it should. */
export function leaveWord(underWay?: UnderWay): void {
  try {
    if (underWay) localStorage.setItem(KEY, JSON.stringify(underWay));
    else localStorage.removeItem(KEY);
  } catch {
    // Full storage is reported where the history is saved.
  }
}

function readWord(): UnderWay | undefined {
  try {
    return v.parse(UnderWay, JSON.parse(localStorage.getItem(KEY) ?? ""));
  } catch {
    return undefined;
  }
}

export async function sayIfInterrupted(): Promise<void> {
  if (!readWord()) return;
  // Another tab may still be capturing. It holds the lock until it stops or dies.
  const found = await navigator.locks.request(LOCK, () => {
    const word = readWord();
    leaveWord();
    return word;
  });
  if (!found) return;
  const { purpose, profile, since, until } = found;
  const stopped = `${title(purpose)} stopped when the page was closed or reloaded, ${moment.format(until)}.`;
  if (purpose === "recording") {
    const kept = until > since ? "What came before is saved." : "Nothing was recorded.";
    return notify("tracking", `${stopped} ${kept}`);
  }
  const [seconds, run] = [(Date.now() - until) / 1000, crypto.randomUUID()];
  const isCounted = seconds > 0 && seconds < LONGEST_SLEEP_SECONDS;
  for (const [hour, spanned_seconds] of isCounted ? byHour(Date.now(), seconds) : []) {
    post("hours", `${run} ${hour}`, { profile, hour, run, ...noTotals(), spanned_seconds });
  }
  notify("tracking", `${stopped} The time before is saved, and the time since is not tracked.`);
  await save();
}

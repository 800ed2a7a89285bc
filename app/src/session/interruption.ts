/** Leave word of what is being captured, so that the next visit can tell that it was cut short. */

import * as v from "valibot";
import { addUp, trackedSeconds } from "../history/totals.ts";
import { notify } from "../notices.ts";
import { lengthOf } from "../recording/remarks.ts";
import { database, under } from "../storage/database.ts";
import { readNote, writeNote } from "../storage/notes.ts";
import { duration, title } from "../wording.ts";

const KEY = "harlab was capturing";
export const LOCK = "harlab";

/** `since` and `until` are Unix milliseconds. In a countdown, `since` is the later. */
const UnderWay = v.object({
  purpose: v.picklist(["tracking", "recording"]),
  profile: v.string(),
  /** That of the hours which tracking stores. Version 1.1.0 left none. */
  run: v.optional(v.string()),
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
export const leaveWord = (underWay?: UnderWay) => writeNote("localStorage", KEY, underWay);

function readWord(): UnderWay | undefined {
  const word = readNote("localStorage", KEY);
  return v.is(UnderWay, word) ? word : undefined;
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
  const { purpose, until } = found;
  const stopped = `${title(purpose)} stopped when the page was closed or reloaded, ${moment.format(until)}.`;
  const kept = await (purpose === "tracking" ? keptOfTracking(found) : keptOfRecording(found));
  notify("tracking", `${stopped} ${kept}`);
}

async function keptOfTracking({ profile, run }: UnderWay): Promise<string> {
  if (!run) return "";
  const hours = await (await database()).getAll("hours", under(profile));
  const seconds = trackedSeconds(addUp(hours.filter((hour) => hour.run === run)));
  return seconds ? `The ${duration(seconds)} tracked until then is saved.` : "Nothing was tracked.";
}

async function keptOfRecording({ profile, since }: UnderWay): Promise<string> {
  const recordings = await (await database()).getAll("recordings", under(profile));
  const own = recordings.find(({ started }) => Date.parse(started) === Math.floor(since));
  return own ? `The ${lengthOf(own)} recorded until then is saved.` : "Nothing was recorded.";
}

import { signal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { dayOf } from "../history/calendar.ts";
import { report } from "../notices.ts";
import { now } from "../sensors/source.ts";
import { revision } from "../storage/database.ts";

export const today = signal(dayOf(new Date()));
setInterval(() => {
  today.value = dayOf(new Date());
}, 1000);

/** The samples' clock, read anew so often. */
export function useTime(milliseconds: number): number {
  const [time, setTime] = useState(now);
  useEffect(() => {
    const timer = setInterval(() => setTime(now()), milliseconds);
    return () => clearInterval(timer);
  }, []);
  return time;
}

/** What `read` gives, again after each write by any tab. Nothing is shown of an earlier `key`. */
export function useStored<Value>(key: string, read: () => Promise<Value>): Value | undefined {
  const [found, setFound] = useState<{ key: string; value: Value }>();
  useEffect(() => {
    let [isWanted, isReading] = [true, false];
    const refresh = async () => {
      if (isReading) return;
      isReading = true;
      for (let seen = -1; isWanted && seen !== revision.peek(); ) {
        seen = revision.peek();
        await read().then((value) => isWanted && setFound({ key, value }), report);
      }
      isReading = false;
    };
    const unsubscribe = revision.subscribe(() => void refresh());
    return () => {
      isWanted = false;
      unsubscribe();
    };
  }, [key]);
  return found?.key === key ? found.value : undefined;
}

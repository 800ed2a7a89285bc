import { signal } from "@preact/signals";
import { repeat } from "../sensors/source.ts";

export const maySleep = signal(false);
export const MAY_SLEEP = "This browser will not keep the screen on. Turn off its auto-lock.";

/**
 * Keep the screen on. Call it straight from a tap: WebKit grants the first lock only then. A
 * browser drops the lock whenever the page is hidden, and may do so to save the battery.
 */
export function keepAwake(until: AbortSignal): void {
  let held: WakeLockSentinel | undefined;
  let isAsking = false;
  const request = async () => {
    if (document.hidden || isAsking || (held && !held.released)) return;
    isAsking = true;
    try {
      held = await navigator.wakeLock.request("screen");
      held.onrelease = () => {
        if (!until.aborted) maySleep.value = true;
      };
      maySleep.value = false;
      if (until.aborted) await held.release();
    } catch {
      maySleep.value = true;
    }
    isAsking = false;
  };
  document.addEventListener("visibilitychange", request, { signal: until });
  document.addEventListener("pointerup", request, { signal: until });
  repeat(request, 1, until);
  until.addEventListener("abort", () => held?.release());
  void request();
}

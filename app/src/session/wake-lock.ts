import { signal } from "@preact/signals";

export const maySleep = signal(false);
export const MAY_SLEEP = "This browser will not keep the screen on. Turn off its auto-lock.";

/**
 * Keep the screen on. Call it straight from a tap: WebKit grants the first lock only then. A
 * browser drops the lock whenever the page is hidden.
 */
export function keepAwake(until: AbortSignal): void {
  let held: WakeLockSentinel | undefined;
  const request = async () => {
    if (document.hidden) return;
    try {
      held = await navigator.wakeLock.request("screen");
      maySleep.value = false;
      if (until.aborted) await held.release();
    } catch {
      maySleep.value = true;
    }
  };
  const askAgain = () => (!held || held.released) && request();
  document.addEventListener("visibilitychange", askAgain, { signal: until });
  document.addEventListener("pointerup", askAgain, { signal: until });
  until.addEventListener("abort", () => held?.release());
  void request();
}

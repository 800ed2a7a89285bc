/** From samples to the live class and the stored history. */

import { signal } from "@preact/signals";
import type { Classified } from "../engine/classifier.ts";
import { Fusion } from "../engine/fusion.ts";
import type { Predict } from "../engine/model.ts";
import type { Sample } from "../engine/sample.ts";
import { Tracker } from "../engine/tracker.ts";
import { Ledger } from "../history/ledger.ts";
import { dismiss, notify } from "../notices.ts";
import { messageOf, Problem } from "../problem.ts";
import { now } from "../sensors/source.ts";
import { post, save } from "../storage/outbox.ts";
import { duration } from "../wording.ts";
import { type Consumer, startCapture, stopCapture } from "./capture.ts";
import { allowChime, chime } from "./chime.ts";
import { chosenSource, MODEL_DEVICES, profiles, tracked } from "./choices.ts";
import { LONGEST_SLEEP_SECONDS } from "./interruption.ts";
import { Sitting } from "./sitting.ts";

/** The latest window, or why there is none. */
export const live = signal<Classified | "listening" | "no signal" | "not worn">("listening");

export function startTracking(predict: Predict): Promise<void> {
  const source = chosenSource();
  if (source.devices.length < MODEL_DEVICES) {
    throw new Problem(
      "This model needs a Respeck and a Thingy together. Choose both under Sensors.",
    );
  }
  if (tracked.value.reminder_minutes) allowChime();
  return startCapture("tracking", source, () => new Tracking(tracked.value.id, predict));
}

class Tracking implements Consumer {
  readonly startMoment = Date.now();
  private readonly run = crypto.randomUUID();
  private readonly fusion = new Fusion(SITE.model.channels.length);
  private readonly ledger = new Ledger();
  private readonly sitting = new Sitting(SITE);
  private readonly tracker: Tracker;
  private queue = Promise.resolve();
  private spannedUntil = { time: now(), moment: Date.now() };
  private heardAt = now();
  private isHidden = false;
  private hiddenSeconds = 0;

  constructor(
    readonly profile: string,
    predict: Predict,
  ) {
    this.tracker = new Tracker(SITE, predict);
    live.value = "listening";
  }

  take(device: number, sample: Sample): void {
    const fused = this.fusion.push(device, sample);
    if (!fused) return;
    this.heardAt = now();
    this.enqueue(() => this.tracker.push(fused));
  }

  tick(): void {
    this.span();
    this.queue = this.queue.then(() => {
      this.show();
      for (const [hour, totals] of this.ledger.update(this.tracker.count())) {
        const { profile, run } = this;
        post("hours", `${run} ${hour}`, { profile, hour, run, ...totals });
      }
      void save();
    });
  }

  onVisibility(isHidden: boolean): void {
    this.enqueue(() => this.tracker.flush());
    this.tick();
    this.isHidden = isHidden;
    if (!isHidden && this.hiddenSeconds >= 1) {
      notify(
        "tracking",
        `The page was hidden for ${duration(this.hiddenSeconds)}, which counts as not tracked.`,
      );
    }
    this.hiddenSeconds = 0;
  }

  async finish(): Promise<void> {
    this.enqueue(() => this.tracker.flush());
    this.tick();
    await this.queue;
    dismiss("reminder");
    await save();
  }

  private enqueue(step: () => Promise<Classified[]>): void {
    this.queue = this.queue
      .then(step)
      .then((windows) => {
        for (const window of windows) this.enter(window);
      })
      .catch((error) => void stopCapture(`Tracking stopped. ${messageOf(error)}`));
  }

  private enter(window: Classified): void {
    this.ledger.place(window, Date.now() - 1000 * (now() - window.end));
    this.sitting.push(window);
    if (this.tracker.isLeftLying) this.sitting.seconds = 0;
    if (this.sitting.isOnBreak) dismiss("reminder");
    this.remind();
    this.show();
  }

  /** Lengths come from the clock that is never set, but that one may stop while a phone sleeps. */
  private span(): void {
    const until = { time: now(), moment: Date.now() };
    let seconds = until.time - this.spannedUntil.time;
    if (this.isHidden) {
      const byCalendar = (until.moment - this.spannedUntil.moment) / 1000;
      if (byCalendar - seconds < LONGEST_SLEEP_SECONDS) seconds = Math.max(seconds, byCalendar);
      this.hiddenSeconds += seconds;
    }
    this.ledger.span(until.moment, seconds);
    this.spannedUntil = until;
  }

  private show(): void {
    if (now() - this.heardAt > SITE.model.max_gap_seconds + 1) live.value = "no signal";
    else if (this.tracker.isLeftLying) live.value = "not worn";
    else live.value = this.tracker.latest ?? "listening";
  }

  private remind(): void {
    const minutes = profiles.value.find(({ id }) => id === this.profile)?.reminder_minutes;
    if (!minutes || this.sitting.seconds < 60 * minutes) return;
    notify("reminder", `You have been still for ${duration(this.sitting.seconds)}. Time to move?`);
    chime();
    this.sitting.seconds = 0;
  }
}

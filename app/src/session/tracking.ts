/** From samples to the live class and the stored history. */

import { signal } from "@preact/signals";
import type { Classified } from "../engine/classifier.ts";
import { Fusion } from "../engine/fusion.ts";
import type { Predict } from "../engine/model.ts";
import type { Sample } from "../engine/sample.ts";
import { Tracker } from "../engine/tracker.ts";
import { Ledger } from "../history/ledger.ts";
import { dismiss, notify, report } from "../notices.ts";
import { Problem } from "../problem.ts";
import { now } from "../sensors/source.ts";
import { post, save } from "../storage/outbox.ts";
import { duration } from "../wording.ts";
import { type Consumer, startCapture, stopCapture } from "./capture.ts";
import { allowChime, chime } from "./chime.ts";
import { chosenSource, MODEL_DEVICES, profiles, tracked } from "./choices.ts";
import { Sitting } from "./sitting.ts";

// A longer absence is a break between two sessions, and no gap within one.
const LONGEST_GAP_SECONDS = 3600;
const { window_samples, hop_samples, rate_hz, max_gap_seconds } = SITE.model;
// After a gap, the next answer takes a whole window, and the last may be a hop old.
const LONGEST_WAIT_SECONDS = (window_samples + hop_samples) / rate_hz + max_gap_seconds + 1;

export type NoAnswer = "listening" | "no signal" | "weak signal" | "not worn";

/** The latest window, or why there is none. */
export const live = signal<Classified | NoAnswer>("listening");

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
  readonly run = crypto.randomUUID();
  private readonly fusion = new Fusion(SITE.model.channels.length);
  private readonly ledger = new Ledger();
  private readonly sitting = new Sitting(SITE);
  private readonly tracker: Tracker;
  private queue = Promise.resolve();
  private spannedUntil = { time: now(), moment: Date.now() };
  private heardAt = now();
  /** How long samples have been coming without filling a window. */
  private unansweredSeconds = 0;
  private isHidden = false;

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
    this.unansweredSeconds += Math.min(now() - this.heardAt, max_gap_seconds);
    this.heardAt = now();
    this.enqueue(() => this.tracker.push(fused));
  }

  tick(): void {
    if (!this.isHidden) this.span();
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
    const away = this.isHidden ? this.span() : 0;
    this.tick();
    this.isHidden = isHidden;
    if (away > LONGEST_GAP_SECONDS) {
      notify("tracking", "Tracking paused while the page was hidden, and has now resumed.");
    } else if (away >= 1) {
      notify("tracking", `The page was hidden for ${duration(away)}, which counts as not tracked.`);
    }
  }

  async finish(cause?: string): Promise<void> {
    this.enqueue(() => this.tracker.flush());
    this.tick();
    await this.queue;
    dismiss("reminder");
    await save();
    if (cause) notify("tracking", `${cause} Tracking has stopped.`);
  }

  private enqueue(step: () => Promise<Classified[]>): void {
    this.queue = this.queue
      .then(step)
      .then((windows) => {
        for (const window of windows) this.enter(window);
      })
      .catch((error) => {
        report(error);
        void stopCapture("The motion could not be classified.");
      });
  }

  private enter(window: Classified): void {
    this.ledger.place(window, Date.now() - 1000 * (now() - window.end));
    this.unansweredSeconds = 0;
    this.sitting.push(window);
    if (this.tracker.isLeftLying) this.sitting.seconds = 0;
    if (this.sitting.isOnBreak) dismiss("reminder");
    this.remind();
    this.show();
  }

  /**
   * Count the seconds since the last call, and return them. They come from the clock that is never
   * set, but that one may stop while a phone sleeps.
   */
  private span(): number {
    const until = { time: now(), moment: Date.now() };
    const byCalendar = this.isHidden ? (until.moment - this.spannedUntil.moment) / 1000 : 0;
    const seconds = Math.max(until.time - this.spannedUntil.time, byCalendar);
    if (seconds <= LONGEST_GAP_SECONDS) this.ledger.span(until.moment, seconds);
    this.spannedUntil = until;
    return seconds;
  }

  private show(): void {
    if (now() - this.heardAt > max_gap_seconds + 1) live.value = "no signal";
    else if (this.unansweredSeconds > LONGEST_WAIT_SECONDS) live.value = "weak signal";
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

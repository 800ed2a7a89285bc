/** Count down, then store labelled samples as they come, so that a tab that dies loses little. */

import { signal } from "@preact/signals";
import type { Sample } from "../engine/sample.ts";
import { localTime } from "../history/calendar.ts";
import { notify } from "../notices.ts";
import { Problem } from "../problem.ts";
import { rowOf } from "../recording/csv.ts";
import { hasTooFewSamples, lengthOf, lostSignal, SHORTEST_SECONDS } from "../recording/remarks.ts";
import { now } from "../sensors/source.ts";
import { post, save } from "../storage/outbox.ts";
import type { Recording } from "../storage/schema.ts";
import { hasName, title } from "../wording.ts";
import { type Consumer, startCapture, stopCapture } from "./capture.ts";
import { allowChime, chime } from "./chime.ts";
import { chosenSource, isDemo } from "./choices.ts";

export const COUNTDOWN_SECONDS = 5;

export interface Plan {
  profile: string;
  activity: string;
  breathing: string;
  /** By device. */
  placements: Record<string, string>;
  seconds: number;
}

/** `elapsed` is negative during the countdown. */
export const progress = signal<{ plan: Plan; elapsed: number } | undefined>(undefined);

export function startRecording(plan: Plan): Promise<void> {
  if (isDemo.value) throw new Problem("Recording needs a real sensor. Choose one under Sensors.");
  if (!hasName(plan.activity)) throw new Problem("Name the activity, in letters or digits.");
  const source = chosenSource();
  allowChime();
  return startCapture("recording", source, () => new Recorder(plan, source.devices));
}

class Recorder implements Consumer {
  private readonly start = now() + COUNTDOWN_SECONDS;
  // The calendar is read once, so that no change of the clock tears a recording.
  readonly startMoment = Date.now() + 1000 * COUNTDOWN_SECONDS;
  private readonly tracks: {
    recording: Recording;
    times: number[];
    rows: string;
    chunks: number;
  }[];
  readonly profile: string;
  private hasBegun = false;
  private wasHidden = false;

  constructor(
    private readonly plan: Plan,
    devices: string[],
  ) {
    const { profile, activity, breathing, placements } = plan;
    this.profile = profile;
    const shared = { profile, activity, breathing, started: localTime(new Date(this.startMoment)) };
    this.tracks = devices.map((sensor) => ({
      recording: {
        ...shared,
        id: crypto.randomUUID(),
        sensor,
        placement: placements[sensor],
        seconds: 0,
        recorded_seconds: 0,
      },
      times: [],
      rows: "",
      chunks: 0,
    }));
    progress.value = { plan, elapsed: -COUNTDOWN_SECONDS };
  }

  take(device: number, { time, values }: Sample): void {
    const track = this.tracks[device];
    const elapsed = time - this.start;
    const isNew = elapsed > track.recording.seconds && elapsed <= this.plan.seconds;
    if (!isNew || !values.every(Number.isFinite)) return;
    track.rows += rowOf(this.startMoment + 1000 * elapsed, values);
    track.times.push(elapsed);
    const { seconds, recorded_seconds = 0 } = track.recording;
    if (elapsed - seconds <= SITE.model.max_gap_seconds) {
      track.recording.recorded_seconds = recorded_seconds + elapsed - seconds;
    }
    track.recording.seconds = elapsed;
  }

  tick(): void {
    const elapsed = now() - this.start;
    progress.value = { plan: this.plan, elapsed: Math.round(elapsed) };
    if (!this.hasBegun && Math.round(elapsed) >= 0) {
      this.hasBegun = true;
      chime();
    }
    if (elapsed >= this.plan.seconds) void stopCapture();
    else void this.store("unfinished");
  }

  onVisibility(): void {
    this.wasHidden = true;
    void stopCapture("Recording stopped, because a hidden page gets no samples.");
  }

  async finish(cause?: string): Promise<void> {
    await this.store(cause ? (this.wasHidden ? "hidden" : "unfinished") : undefined);
    progress.value = undefined;
    if (this.hasBegun) chime();
    notify("tracking", cause ? `${cause} ${this.outcome()}` : this.outcome());
  }

  private outcome(): string {
    if (!this.hasBegun) return "Nothing was recorded.";
    const activity = title(this.plan.activity).toLowerCase();
    const sentences = this.tracks.map(({ recording, times, chunks }) => {
      const amount = times.length ? "too few" : "no";
      if (!chunks) return `The ${recording.sensor} sent ${amount} samples, so it has no recording.`;
      const device = this.tracks.length > 1 ? ` on the ${recording.sensor}` : "";
      const sparse = hasTooFewSamples(times) ? ", with too few samples to train on" : "";
      const lost = lostSignal(recording) && `; there was ${lostSignal(recording)}`;
      return `Recorded ${lengthOf(recording)} of ${activity}${device}${sparse}${lost}.`;
    });
    return sentences.join(" ");
  }

  private store(cutShort: Recording["cut_short"]): Promise<void> {
    const elapsed = Math.min(now() - this.start, this.plan.seconds);
    for (const track of this.tracks) {
      const { recording, rows } = track;
      const recorded = recording.recorded_seconds ?? 0;
      if (recorded <= SHORTEST_SECONDS) continue;
      recording.lost_seconds = Math.max(elapsed - recorded, 0);
      post("recordings", recording.id, { ...recording, ...(cutShort && { cut_short: cutShort }) });
      if (!rows) continue;
      const index = track.chunks++;
      post("chunks", `${recording.id} ${index}`, {
        profile: recording.profile,
        recording: recording.id,
        index,
        rows,
      });
      track.rows = "";
    }
    return save();
  }
}

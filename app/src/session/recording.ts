/** Count down, then store labelled samples as they come, so that a tab that dies loses little. */

import { signal } from "@preact/signals";
import type { Sample } from "../engine/sample.ts";
import { localTime } from "../history/calendar.ts";
import { notify } from "../notices.ts";
import { Problem } from "../problem.ts";
import { rowOf } from "../recording/csv.ts";
import { now } from "../sensors/source.ts";
import { post, save } from "../storage/outbox.ts";
import type { Recording } from "../storage/schema.ts";
import { duration, title } from "../wording.ts";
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
  if (!plan.activity) throw new Problem("Name the activity.");
  const source = chosenSource();
  allowChime();
  return startCapture("recording", source, () => new Recorder(plan, source.devices));
}

class Recorder implements Consumer {
  private readonly start = now() + COUNTDOWN_SECONDS;
  // The calendar is read once, so that no change of the clock tears a recording.
  private readonly startMoment = Date.now() + 1000 * COUNTDOWN_SECONDS;
  private readonly tracks: { recording: Recording; rows: string; chunks: number }[];
  private hasBegun = false;

  constructor(
    private readonly plan: Plan,
    devices: string[],
  ) {
    const { profile, activity, breathing, placements } = plan;
    const shared = { profile, activity, breathing, started: localTime(new Date(this.startMoment)) };
    this.tracks = devices.map((sensor) => ({
      recording: {
        ...shared,
        id: crypto.randomUUID(),
        sensor,
        placement: placements[sensor],
        seconds: 0,
      },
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
    else void this.store();
  }

  onVisibility(): void {
    void stopCapture(
      "Recording stopped, because a hidden page gets no samples. What came before is kept.",
    );
  }

  async finish(): Promise<void> {
    await this.store();
    progress.value = undefined;
    if (!this.hasBegun) return;
    chime();
    const { seconds, activity } = this.tracks[0].recording;
    const silent = this.tracks.find(({ chunks }) => chunks === 0)?.recording.sensor;
    if (silent) notify("problem", `The ${silent} sent no samples, so it has no recording.`);
    else notify("tracking", `Recorded ${duration(seconds)} of ${title(activity).toLowerCase()}.`);
  }

  private store(): Promise<void> {
    for (const track of this.tracks.filter(({ rows }) => rows)) {
      const { recording, rows } = track;
      const index = track.chunks++;
      post("recordings", recording.id, { ...recording });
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

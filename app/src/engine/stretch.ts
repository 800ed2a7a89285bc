/** Cut one gapless run of samples into windows as it arrives, as `harlab.inference.segment` does. */

import type { Config } from "../config.ts";
import { Resampler } from "./resampling.ts";
import type { Sample } from "./sample.ts";

const ROUNDING_STEPS = 1e-6;

export interface Cut {
  start: number;
  end: number;
  signal: Float32Array;
}

/** The window with every sample at its mean, unless an axis of acceleration varies by `most`. */
function posture(grid: Float32Array, channels: number, most: number): Float32Array | undefined {
  const length = grid.length / channels;
  const means: number[] = [];
  for (let channel = 0; channel < channels; channel++) {
    const own = grid.filter((_, place) => place % channels === channel);
    const mean = own.reduce((sum, value) => sum + value, 0) / length;
    const variance = own.reduce((sum, value) => sum + (value - mean) ** 2, 0) / length;
    if (channel < 3 && Math.sqrt(variance) >= most) return undefined;
    means.push(mean);
  }
  return grid.map((_, place) => means[place % channels] ?? 0);
}

export class Stretch {
  /** Only the last seconds, with time counted from `firstTime`. */
  private readonly samples: Sample[] = [];
  private readonly windowSeconds: number;
  private elapsed = 0;
  private nextPoint = 0;
  private resampler?: Resampler;

  constructor(
    private readonly config: Config,
    private readonly firstTime: number,
  ) {
    this.windowSeconds = config.model.window_samples / config.model.rate_hz;
  }

  extend({ time, values }: Sample): void {
    this.elapsed = time - this.firstTime;
    this.samples.push({ time: this.elapsed, values: values.map(Math.fround) });
  }

  /** The windows that no later sample can change. */
  *takeWindows(isOver: boolean): Generator<Cut> {
    const { model, resampling } = this.config;
    const { rate_hz: rate, window_samples: length } = model;
    if (this.elapsed === 0 || !(isOver || this.elapsed >= this.windowSeconds)) return;
    // The rate of the first window decides, as that of the whole is not known yet.
    this.resampler ??= new Resampler(rate, (this.samples.length - 1) / this.elapsed, resampling);
    const waiting = isOver ? 0 : this.resampler.reach;
    const settledPoints = Math.floor(this.elapsed * rate + ROUNDING_STEPS) + 1 - waiting;
    while (this.nextPoint + length <= settledPoints) {
      const samples = this.samplesFrom(this.nextPoint / rate);
      const start = this.firstTime + this.nextPoint / rate;
      if (samples >= resampling.least_still_hz * this.windowSeconds) {
        const channels = model.channels.length;
        const grid = this.resampler.grid(this.samples, this.nextPoint, length, channels);
        // A window with few samples is mostly interpolation, and counts only if it is still.
        const isFilled =
          samples >= Math.floor(resampling.least_samples_per_second * this.windowSeconds);
        const signal = isFilled ? grid : posture(grid, channels, resampling.plainly_still_g);
        if (signal) yield { start, end: start + this.windowSeconds, signal };
      }
      this.nextPoint += model.hop_samples;
      this.forgetBefore((this.nextPoint - resampling.filter_reach) / rate);
    }
  }

  private samplesFrom(start: number): number {
    // Half a step early, so that rounding cannot move a sample in or out.
    const early = 0.5 / this.config.model.rate_hz;
    const inside = this.samples.filter(
      ({ time }) => time >= start - early && time < start + this.windowSeconds - early,
    );
    return inside.length;
  }

  private forgetBefore(elapsed: number): void {
    const lastBefore = this.samples.findLastIndex(({ time }) => time < elapsed);
    this.samples.splice(0, Math.max(lastBefore, 0));
  }
}

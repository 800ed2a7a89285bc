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
      if (this.isFilled(this.nextPoint / rate)) {
        const start = this.firstTime + this.nextPoint / rate;
        const signal = this.resampler.grid(
          this.samples,
          this.nextPoint,
          length,
          model.channels.length,
        );
        yield { start, end: start + this.windowSeconds, signal };
      }
      this.nextPoint += model.hop_samples;
      this.forgetBefore((this.nextPoint - resampling.filter_reach) / rate);
    }
  }

  /** A window with few samples would be mostly interpolation. */
  private isFilled(start: number): boolean {
    // Half a step early, so that rounding cannot move a sample in or out.
    const early = 0.5 / this.config.model.rate_hz;
    const inside = this.samples.filter(
      ({ time }) => time >= start - early && time < start + this.windowSeconds - early,
    );
    const least = this.config.resampling.least_samples_per_second * this.windowSeconds;
    return inside.length >= Math.floor(least);
  }

  private forgetBefore(elapsed: number): void {
    const lastBefore = this.samples.findLastIndex(({ time }) => time < elapsed);
    this.samples.splice(0, Math.max(lastBefore, 0));
  }
}

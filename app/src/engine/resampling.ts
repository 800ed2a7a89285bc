/** Put timestamped samples on a regular grid, as `harlab.signals` does. */

import type { ResamplingConstants } from "../config.ts";
import { range, sum } from "./arrays.ts";
import type { Sample } from "./sample.ts";

const KAISER_BETA = 5;

export class Resampler {
  /** How many grid steps of later samples a point depends on. */
  readonly reach: number;
  private readonly factor: number;
  private readonly taps: number[];

  constructor(
    private readonly rate: number,
    sourceRate: number,
    constants: ResamplingConstants,
  ) {
    const ratio = Math.min(sourceRate, constants.fastest_filtered_hz) / rate;
    const isFiltered = ratio > constants.rate_tolerance;
    this.factor = isFiltered ? 2 * Math.ceil(ratio) : 1;
    this.reach = isFiltered ? constants.filter_reach : 0;
    this.taps = isFiltered
      ? lowPass(this.reach * this.factor, constants.cutoff_of_nyquist / this.factor)
      : [1];
  }

  /** `[point, channel]` for `length` points from the time `first / rate`. */
  grid(samples: Sample[], first: number, length: number, channels: number): Float32Array {
    const { factor, taps } = this;
    const fineTimes = range((length - 1) * factor + taps.length).map(
      (step) => ((first - this.reach) * factor + step) / (this.rate * factor),
    );
    const result = new Float32Array(length * channels);
    for (let channel = 0; channel < channels; channel++) {
      const fine = interpolate(samples, channel, fineTimes);
      for (let point = 0; point < length; point++) {
        let total = 0;
        for (let tap = 0; tap < taps.length; tap++) total += taps[tap] * fine[point * factor + tap];
        result[point * channels + channel] = total;
      }
    }
    return result;
  }
}

/** Beyond its ends the signal holds its value. */
function interpolate(samples: Sample[], channel: number, risingTimes: number[]): number[] {
  let index = 0;
  return risingTimes.map((time) => {
    while (index < samples.length - 2 && samples[index + 1].time <= time) index++;
    const before = samples[index];
    const after = samples[index + 1];
    const share = Math.min(Math.max((time - before.time) / (after.time - before.time), 0), 1);
    return before.values[channel] + share * (after.values[channel] - before.values[channel]);
  });
}

/** A Kaiser-windowed sinc. */
function lowPass(reach: number, cutoff: number): number[] {
  const taps = range(2 * reach + 1).map((tap) => {
    const offset = tap - reach;
    const angle = Math.PI * offset * cutoff;
    const sinc = offset === 0 ? 1 : Math.sin(angle) / angle;
    return sinc * besselI0(KAISER_BETA * Math.sqrt(1 - (offset / reach) ** 2));
  });
  const total = sum(taps);
  return taps.map((tap) => tap / total);
}

function besselI0(x: number): number {
  let total = 0;
  for (let k = 1, term = 1; term > 1e-17; term *= (x / 2 / k++) ** 2) total += term;
  return total;
}

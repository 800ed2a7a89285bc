/** The gait in a few seconds of acceleration, as `harlab.inference.rhythm` finds it. */

import type { RhythmConstants } from "../config.ts";
import { argmax, dot, mean, sum, variance } from "./arrays.ts";

const TINY = 1e-12;
const AT_REST: Rhythm = { perMinute: 0, repetition: 0, bounce: 0 };

export interface Rhythm {
  perMinute: number;
  /** How well the signal repeats after a stride. */
  repetition: number;
  /** In centimetres. */
  bounce: number;
}

export class RhythmFinder {
  /** The real and the imaginary part, each `[frequency][sample]`. */
  private readonly toSpectrum: number[][][];
  /** These two are `[cadence][frequency]`. */
  private readonly toPower: number[][];
  private readonly toRepetition: number[][];

  constructor(private readonly constants: RhythmConstants) {
    const { rate, taper, hz, band, cadences, near_hz } = constants;
    const [turn, scale] = [2 * Math.PI, 2 / sum(taper)];
    this.toSpectrum = [Math.cos, Math.sin].map((wave) =>
      hz.map((each) => taper.map((weight, at) => wave((turn * each * at) / rate) * weight * scale)),
    );
    this.toPower = cadences.map(({ per_minute }) =>
      hz.map((each) => Math.max(1 - Math.abs(each - per_minute / 60) / near_hz, 0)),
    );
    this.toRepetition = cadences.map(({ per_minute, overlap }) =>
      hz.map((each, at) => (band[at] * Math.cos((turn * each * 120) / per_minute)) / overlap),
    );
  }

  /** `frame` is `[axis][sample]`, and the second that is judged lies in its middle. */
  of(frame: number[][]): Rhythm {
    const { rate, least_motion_g, least_own_share } = this.constants;
    const margin = (frame[0].length - rate) / 2;
    const own = sum(frame.map((axis) => variance(axis.slice(margin, margin + rate))));
    // The frame also sees steps that ended before its own second, or begin after it.
    const least = Math.max(least_motion_g ** 2, least_own_share * sum(frame.map(variance)));
    return own > least ? this.ofSpectra(this.spectraOf(frame)) : AT_REST;
  }

  private ofSpectra({ power, vertical }: Record<"power" | "vertical", number[]>): Rhythm {
    const { band, cadences, usual_g, growth, strictness } = this.constants;
    const [total, strength] = [dot(power, band), dot(vertical, band)];
    const shares = power.map((each, hz) => (each / total + vertical[hz] / strength) / 2);
    const repetitions = this.toRepetition.map((weights) => dot(shares, weights));
    const lifts = this.toPower.map((weights) => dot(vertical, weights));
    const usual = Math.log(100) + growth * Math.log(Math.sqrt(strength) / usual_g);
    const scores = repetitions.map((own, at) => {
      const isPeak = own > repetitions[at - 1] && own >= repetitions[at + 1];
      const oddness = (Math.log(cadences[at].per_minute) - usual) ** 2;
      return isPeak ? own + Math.sqrt(lifts[at] / strength) - strictness * oddness : -Infinity;
    });
    const best = 1 + argmax(scores.slice(1, -1));
    const verticalShare = lifts[best] / dot(power, this.toPower[best]);
    return {
      perMinute: cadences[best].per_minute,
      repetition: repetitions[best],
      bounce: Math.sqrt(lifts[best] / 2) * cadences[best].cm_per_g * verticalShare,
    };
  }

  /** The power at each frequency: of all motion, and of that along gravity. */
  private spectraOf(frame: number[][]) {
    const { band, least_gravity } = this.constants;
    const gravity = frame.map(mean);
    const size = Math.hypot(...gravity);
    const motion = frame.map((axis, index) => axis.map((value) => value - gravity[index]));
    const [power, vertical] = [band.map(() => TINY), band.map(() => TINY)];
    for (const part of this.toSpectrum) {
      for (const [hz, weights] of part.entries()) {
        const vector = motion.map((axis) => dot(axis, weights));
        power[hz] += dot(vector, vector);
        vertical[hz] += (dot(vector, gravity) / size) ** 2;
      }
    }
    // Without gravity there is no telling which way is up.
    return { power, vertical: size > least_gravity ? vertical : power };
  }
}

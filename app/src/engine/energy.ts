/** METs, intensities and kilocalories, as `harlab.inference.energy` has them. */

import type { Curve, EnergyConstants } from "../config.ts";
import { range, variance } from "./arrays.ts";

/** Log METs are linear between the points, and level beyond them. METs have two decimals. */
export function onCurve(points: Curve, place: number): number {
  const [from, low] = points.findLast(([at]) => at <= place) ?? points[0];
  const [to, high] = points.find(([at]) => at > place) ?? [from, low];
  const share = to > from ? (place - from) / (to - from) : 0;
  return Math.round(100 * low * (high / low) ** share) / 100;
}

/** The standard deviation of the acceleration's magnitude, in a window of `[sample, channel]`. */
export function sizeOf(signal: Float32Array, channels: number): number {
  const magnitudes = range(signal.length / channels).map((sample) =>
    Math.hypot(...signal.subarray(sample * channels, sample * channels + 3)),
  );
  return Math.sqrt(variance(magnitudes));
}

export function intensityOf(met: number, constants: EnergyConstants): string {
  const { intensities, most_sedentary_met, least_moderate_met, least_vigorous_met } = constants;
  return intensities[
    +(met > most_sedentary_met) + +(met >= least_moderate_met) + +(met >= least_vigorous_met)
  ];
}

export const kcal = (metSeconds: number, weightKg: number, constants: EnergyConstants) =>
  (metSeconds / 3600) * weightKg * constants.kcal_per_kg_and_met_hour;

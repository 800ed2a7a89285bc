/** Find a device that was left lying, by the rule for stillness in `harlab.inference.wear`. */

import type { WearConstants } from "../config.ts";
import { axesOf, mean, variance } from "./arrays.ts";
import type { Sample } from "./sample.ts";

interface Span {
  start: number;
  end: number;
}

export class Stillness {
  private epoch: Sample[] = [];
  private still?: Span & { pose: number[] };
  private notWorn?: Span;

  constructor(private readonly constants: WearConstants) {}

  /** Whether the stillness that goes on now has lasted too long for a person. */
  get isLeftLying(): boolean {
    return !!this.still && this.still === this.notWorn;
  }

  /** Later time may yet turn out to be not worn. */
  get settledUntil(): number {
    return this.still && !this.isLeftLying ? this.still.start : (this.epoch[0]?.time ?? -Infinity);
  }

  isWorn({ start, end }: Span): boolean {
    return !this.notWorn || end <= this.notWorn.start || start >= this.notWorn.end;
  }

  push(sample: Sample): void {
    if (sample.time - this.epoch[0]?.time >= this.constants.epoch_seconds) this.judgeEpoch();
    this.epoch.push(sample);
  }

  private judgeEpoch(): void {
    const { still_g, same_orientation_g, bridged_seconds, not_worn_seconds } = this.constants;
    const [start, end] = [this.epoch[0].time, this.epoch[this.epoch.length - 1].time];
    const axes = axesOf(this.epoch.map((sample) => sample.values));
    const [pose, before] = [axes.map(mean), this.still];
    this.epoch = [];
    if (axes.some((axis) => variance(axis) >= still_g ** 2)) {
      this.still = undefined;
    } else if (
      before &&
      start - before.end <= bridged_seconds &&
      pose.every((each, axis) => Math.abs(each - before.pose[axis]) < same_orientation_g)
    ) {
      Object.assign(before, { end, pose });
      if (end - before.start > not_worn_seconds) this.notWorn = before;
    } else {
      this.still = { start, end, pose };
    }
  }
}

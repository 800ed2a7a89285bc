import type { Sample } from "../engine/sample.ts";
import { hasTooFewSamples } from "../recording/remarks.ts";

export const TRACE_SECONDS = 6;
export const TOO_SPARSE = "Weak signal: too few samples come to train on.";
// A wearable's samples come in packets, and so are up to a second old.
const SILENT_SECONDS = 2.5;

/** A device's latest samples, to draw. */
export class Trace {
  readonly samples: Sample[] = [];

  constructor(readonly device: string) {}

  isSilent(time: number): boolean {
    return time - (this.samples.at(-1)?.time ?? -Infinity) > SILENT_SECONDS;
  }

  /** Not said of the first samples, which are always few. */
  get isSparse(): boolean {
    const times = this.samples.map(({ time }) => time);
    return times[times.length - 1] - times[0] > TRACE_SECONDS / 2 && hasTooFewSamples(times);
  }

  push(sample: Sample): void {
    this.samples.push(sample);
    while (this.samples[0].time < sample.time - TRACE_SECONDS) this.samples.shift();
  }
}

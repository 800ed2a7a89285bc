/** Classes, steps and wear of samples that are still arriving, as `harlab.inference.Tracker`. */

import type { Config } from "../config.ts";
import { type Classified, Classifier } from "./classifier.ts";
import type { Predict } from "./model.ts";
import type { Sample } from "./sample.ts";
import { type Cadence, StepCounter } from "./steps.ts";
import { Stillness } from "./stillness.ts";

const ROUNDING_SECONDS = 1e-6;

export interface Counted {
  window: Classified;
  steps: number;
  isWorn: boolean;
}

/** Each call must end before the next begins. */
export class Tracker {
  private readonly classifier: Classifier;
  private readonly stillness: Stillness;
  private counter?: StepCounter;
  private windows: Classified[] = [];
  private cadences: Cadence[] = [];
  private latestTime = -Infinity;

  constructor(
    private readonly config: Config,
    predict: Predict,
  ) {
    this.classifier = new Classifier(config, predict);
    this.stillness = new Stillness(config.wear);
  }

  get latest(): Classified | undefined {
    return this.classifier.latest;
  }

  get isLeftLying(): boolean {
    return this.stillness.isLeftLying;
  }

  /**
   * Take a sample, and return the windows that it completes. One that is not finite or a little
   * late is dropped; a longer jump either way starts afresh.
   */
  async push(sample: Sample): Promise<Classified[]> {
    const { model, steps } = this.config;
    const step = sample.time - this.latestTime;
    const isGap = Math.abs(step) > model.max_gap_seconds;
    const isFiniteSample = Number.isFinite(sample.time) && sample.values.every(Number.isFinite);
    if (!isFiniteSample || (step <= 0 && !isGap)) return [];
    this.latestTime = sample.time;

    if (step < 0 || step > steps.max_gap_seconds) this.endSteps();
    this.counter ??= new StepCounter(steps, sample);
    this.cadences.push(...this.counter.push(sample));
    this.stillness.push(sample);
    const completed = isGap ? await this.classifier.flush() : [];
    completed.push(...(await this.classifier.push(sample)));
    this.windows.push(...completed);
    return completed;
  }

  /** Mark a gap or the end, and return the windows that were held back. */
  async flush(): Promise<Classified[]> {
    this.endSteps();
    const completed = await this.classifier.flush();
    this.windows.push(...completed);
    return completed;
  }

  /** The windows that have become final since the last call, and the others as they stand now. */
  count(): { settled: Counted[]; open: Counted[] } {
    const until = Math.min(
      this.classifier.held[0]?.start ?? Infinity,
      this.counter?.settledUntil ?? Infinity,
      this.stillness.settledUntil,
    );
    const counted = this.windows.map((window) => ({
      window,
      steps: this.stepsIn(window),
      isWorn: this.stillness.isWorn(window),
    }));
    const settled = counted.filter(({ window }) => window.end <= until);
    const open = counted.filter(({ window }) => window.end > until);
    this.windows = open.map(({ window }) => window);
    const needed = Math.min(this.windows[0]?.start ?? until, until);
    this.cadences = this.cadences.filter(({ start }) => start + 1 >= needed);
    return { settled, open };
  }

  private endSteps(): void {
    this.cadences.push(...(this.counter?.flush() ?? []));
    this.counter = undefined;
  }

  private stepsIn({ end, seconds, state }: Classified): number {
    const middle = end - seconds / 2;
    const second = this.cadences.findLast(({ start }) => start <= middle);
    if (!second || middle > second.start + 1 + ROUNDING_SECONDS) return 0;
    const counts = state.steps === "all" || (state.steps === "clear" && second.isClear);
    return counts ? (second.perMinute * seconds) / 60 : 0;
  }
}

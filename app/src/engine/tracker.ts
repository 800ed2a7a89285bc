/** Classes, steps and wear of samples that are still arriving, as `harlab.inference.Tracker`. */

import type { Config } from "../config.ts";
import { type Classified, Classifier, estimateMets } from "./classifier.ts";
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
    return this.keep(completed);
  }

  /** Mark a gap or the end, and return the windows that were held back. */
  async flush(): Promise<Classified[]> {
    this.endSteps();
    return this.keep(await this.classifier.flush());
  }

  /** The windows that have become final since the last call, and the others as they stand now. */
  count(): { settled: Counted[]; open: Counted[] } {
    const until = Math.min(
      this.classifier.held[0]?.start ?? Infinity,
      this.counter?.settledUntil ?? Infinity,
      this.stillness.settledUntil,
    );
    for (const window of this.windows) this.pace(window);
    const counted = this.windows.map((window) => ({
      window,
      steps: this.stepsIn(window),
      isWorn: this.stillness.isWorn(window),
    }));
    const settled = counted.filter(({ window }) => window.end <= until);
    const open = counted.filter(({ window }) => window.end > until);
    this.windows = open.map(({ window }) => window);
    const margin = this.config.steps.delay_seconds;
    const needed = Math.min(this.windows[0]?.start ?? until, until);
    this.cadences = this.cadences.filter(({ start }) => start + 1 >= needed - margin);
    return { settled, open };
  }

  private endSteps(): void {
    this.cadences.push(...(this.counter?.flush() ?? []));
    this.counter = undefined;
  }

  private keep(completed: Classified[]): Classified[] {
    for (const window of completed) this.pace(window);
    this.windows.push(...completed);
    return completed;
  }

  /** By the cadence at its middle, or the latest that is known. */
  private pace(window: Classified): void {
    const { model, smoothing, steps } = this.config;
    const wait = (smoothing.lag * model.hop_samples - 2) / model.rate_hz;
    const moment = Math.min(
      (window.start + window.end) / 2,
      window.end + wait - steps.delay_seconds,
      this.knownUntil(window),
    );
    estimateMets(window, this.cadenceAt(moment)?.perMinute ?? 0, this.config);
  }

  /** A window from before a gap has all its cadence. */
  private knownUntil({ end }: Classified): number {
    const { counter } = this;
    return counter && end > counter.start ? counter.settledUntil - ROUNDING_SECONDS : Infinity;
  }

  private stepsIn({ end, seconds, part }: Classified): number {
    const second = this.cadenceAt(end - seconds / 2);
    const counts = part.steps === "all" || (part.steps === "clear" && second?.isClear);
    return second && counts ? (second.perMinute * seconds) / 60 : 0;
  }

  private cadenceAt(moment: number): Cadence | undefined {
    const second = this.cadences.findLast(({ start }) => start <= moment);
    return second && moment <= second.start + 1 + ROUNDING_SECONDS ? second : undefined;
  }
}

/** The cadence of each second of a gapless run, as `harlab.inference.StepCounter` finds it. */

import type { StepConstants } from "../config.ts";
import { axesOf, range } from "./arrays.ts";
import { type Rhythm, RhythmFinder } from "./rhythm.ts";
import type { Sample } from "./sample.ts";

/** Steps a minute in the second that begins at `start`. */
export interface Cadence {
  start: number;
  perMinute: number;
  /** Whether the signal alone shows gait, with no word from a model. */
  isClear: boolean;
}

export class StepCounter {
  /** The mean acceleration in each recent tick of `rate`, by the tick's number. */
  private readonly means = new Map<number, number[]>();
  private readonly rhythms = new Map<number, Rhythm>();
  private readonly finder: RhythmFinder;
  private readonly rate: number;
  private readonly frameTicks: number;
  private readonly marginTicks: number;
  private previous: Sample;
  private judged = 0;
  private settled = 0;

  constructor(
    private readonly constants: StepConstants,
    private readonly first: Sample,
  ) {
    this.previous = first;
    this.finder = new RhythmFinder(constants.rhythm);
    this.rate = constants.rhythm.rate;
    this.frameTicks = constants.rhythm.taper.length;
    this.marginTicks = (this.frameTicks - this.rate) / 2;
  }

  get start(): number {
    return this.first.time;
  }

  get settledUntil(): number {
    return this.first.time + this.settled;
  }

  /** Take the next sample, and return the seconds with steps that it settles. */
  push(sample: Sample): Cadence[] {
    this.average(sample);
    const framed = Math.floor((this.wholeTicks - this.marginTicks) / this.rate);
    return this.settle(framed, framed - this.constants.neighbours);
  }

  /** End the run, and return the seconds that were held back. */
  flush(): Cadence[] {
    if (this.elapsed < this.constants.least_sure_seconds - 1) return [];
    return this.settle(Math.ceil(this.elapsed), Math.ceil(this.elapsed));
  }

  private get elapsed(): number {
    return this.previous.time - this.first.time;
  }

  private get wholeTicks(): number {
    return Math.floor(this.elapsed * this.rate);
  }

  /** Averaging serves every source rate: it interpolates a slow one and filters a fast one. */
  private average(sample: Sample): void {
    const { rate } = this;
    const [from, to] = [this.elapsed * rate, (sample.time - this.first.time) * rate];
    const middle = range(3).map((axis) => (this.previous.values[axis] + sample.values[axis]) / 2);
    for (let tick = Math.floor(from); tick < to; tick++) {
      const share = Math.min(to, tick + 1) - Math.max(from, tick);
      const soFar = this.means.get(tick) ?? [0, 0, 0];
      this.means.set(
        tick,
        soFar.map((each, axis) => each + share * middle[axis]),
      );
    }
    this.previous = sample;
  }

  private settle(judgedUntil: number, settledUntil: number): Cadence[] {
    for (; this.judged < judgedUntil; this.judged++) {
      this.rhythms.set(this.judged, this.finder.of(this.takeFrame(this.judged)));
    }
    const stepping = [];
    for (; this.settled < settledUntil; this.settled++) {
      const cadence = this.cadenceIn(this.settled);
      if (cadence) stepping.push({ start: this.settledUntil, ...cadence });
      this.rhythms.delete(this.settled - this.constants.neighbours);
    }
    return stepping;
  }

  /** Beyond its ends the signal holds its value. */
  private takeFrame(second: number): number[][] {
    const first = second * this.rate - this.marginTicks;
    for (const tick of this.means.keys()) if (tick < first) this.means.delete(tick);
    const ticks = range(this.frameTicks).map((step) =>
      Math.min(Math.max(first + step, 0), this.wholeTicks - 1),
    );
    return axesOf(ticks.map((tick) => this.means.get(tick) ?? []));
  }

  private cadenceIn(second: number): Omit<Cadence, "start"> | undefined {
    const { neighbours, sure, likely, least_repetition, least_sure_seconds } = this.constants;
    const own = this.rhythms.get(second);
    const nearby = range(2 * neighbours + 1).flatMap(
      (step) => this.rhythms.get(second - neighbours + step) ?? [],
    );
    const repeating = nearby.filter(({ repetition }) => repetition > least_repetition);
    if (!own?.perMinute || !repeating.length) return undefined;
    repeating.sort((a, b) => a.perMinute - b.perMinute);
    const median = repeating[Math.floor(repeating.length / 2)].perMinute;
    const distance = ({ perMinute }: Rhythm) => Math.abs(perMinute / median - 1);
    const steady = nearby.filter(
      (each) => passes(each, sure) && distance(each) < this.constants.steady_within,
    );
    return {
      // A second that is far from its neighbours has caught a harmonic.
      perMinute: distance(own) < this.constants.harmonic_beyond ? own.perMinute : median,
      isClear: passes(own, likely) && steady.length >= least_sure_seconds,
    };
  }
}

const passes = (rhythm: Rhythm, least: StepConstants["sure"]) =>
  rhythm.repetition > least.repetition && rhythm.bounce > least.bounce;

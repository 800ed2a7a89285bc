/** Classify samples as they arrive, as `harlab.inference.StreamingClassifier` does. */

import type { Config, State } from "../config.ts";
import { argmax, dot, sum } from "./arrays.ts";
import type { Predict } from "./model.ts";
import type { Sample } from "./sample.ts";
import { HiddenMarkov } from "./smoothing.ts";
import { type Cut, Stretch } from "./stretch.ts";

/** `label`, `state` and `probabilities` change for as long as the classifier holds the window. */
export interface Classified {
  start: number;
  end: number;
  /** Windows overlap, so each stands only for the time that no earlier one covered. */
  seconds: number;
  label: string;
  /** The likeliest within the class. */
  state: State;
  /** Of each class. */
  probabilities: number[];
  /** 0 for a model without MET values. */
  met: number;
}

export class Classifier {
  /** Missing until a window is complete, and again after a gap. */
  latest?: Classified;
  /** The windows whose class a later one may still change. */
  held: Classified[] = [];
  private stretch?: Stretch;
  private smoother: HiddenMarkov;

  constructor(
    private readonly config: Config,
    private readonly predict: Predict,
  ) {
    this.smoother = new HiddenMarkov(config);
  }

  /** Take the next sample of a gapless run, and return the windows that it completes. */
  push(sample: Sample): Promise<Classified[]> {
    this.stretch ??= new Stretch(this.config, sample.time);
    this.stretch.extend(sample);
    return this.classify(this.stretch.takeWindows(false));
  }

  /** End the run, and return the windows that the resampler held back. */
  async flush(): Promise<Classified[]> {
    const rest = await this.classify(this.stretch?.takeWindows(true) ?? []);
    this.stretch = undefined;
    this.forgetWindows();
    return rest;
  }

  private async classify(cuts: Iterable<Cut>): Promise<Classified[]> {
    const windows = [];
    for (const cut of cuts) windows.push(this.smooth(cut, await this.predict(cut.signal)));
    return windows;
  }

  private smooth({ start, end }: Cut, raw: number[]): Classified {
    const { model, smoothing, states } = this.config;
    const coveredUntil = this.latest?.end ?? -Infinity;
    if ((end - coveredUntil) * model.rate_hz > model.hop_samples + 0.5) this.forgetWindows();
    const ownMet = dot(
      raw,
      states.map(({ met }) => met),
    );
    const earlierMet = this.latest?.met ?? ownMet;
    const met = earlierMet + smoothing.new_value_weight * (ownMet - earlierMet);
    const seconds = end - Math.max(start, coveredUntil);
    this.latest = { start, end, seconds, met, ...this.answerOf(raw) };
    this.held.push(this.latest);
    for (const [index, chances] of this.smoother.push(raw).entries()) {
      Object.assign(this.held[index], this.answerOf(chances));
    }
    if (this.held.length > smoothing.lag) this.held.shift();
    return this.latest;
  }

  private answerOf(chances: number[]) {
    const { model, states } = this.config;
    const within = (name: string) => chances.map((each, at) => each * +(states[at].class === name));
    const probabilities = model.classes.map((name) => sum(within(name)));
    const label = model.classes[argmax(probabilities)];
    return { label, state: states[argmax(within(label))], probabilities };
  }

  private forgetWindows(): void {
    this.latest = undefined;
    this.held = [];
    this.smoother = new HiddenMarkov(this.config);
  }
}

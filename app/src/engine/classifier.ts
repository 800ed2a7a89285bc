/** Classify samples as they arrive, as `harlab.inference.StreamingClassifier` does. */

import type { Config, Part, State } from "../config.ts";
import { argmax, sum } from "./arrays.ts";
import { intensityOf, onCurve, sizeOf } from "./energy.ts";
import type { Predict } from "./model.ts";
import type { Sample } from "./sample.ts";
import { HiddenMarkov } from "./smoothing.ts";
import { type Cut, Stretch } from "./stretch.ts";

/** All but its times change for as long as the classifier holds the window. */
export interface Classified {
  start: number;
  end: number;
  /** Windows overlap, so each stands only for the time that no earlier one covered. */
  seconds: number;
  label: string;
  /** The likeliest within the class. */
  state: State;
  part: Part;
  /** Of each class. */
  probabilities: number[];
  /** 0 for a model without MET values. */
  met: number;
  /** Only under a model that shows intensities. */
  intensity?: string;
  /** Running averages of the finest output, and of the size of the motion. */
  odds: number[];
  size: number;
}

/** Set a window's METs and intensity, given its steps a minute, or 0. */
export function estimateMets(window: Classified, cadence: number, config: Config): void {
  const { met, met_by_cadence, met_by_size } = window.part;
  let own = met;
  if (cadence && met_by_cadence.length) own = onCurve(met_by_cadence, cadence);
  else if (met_by_size.length) own = onCurve(met_by_size, window.size);
  const parts = config.states.flatMap((state) => state.parts);
  window.met = config.has_curves ? own : sum(parts.map((p) => p.met * window.odds[p.column]));
  if (config.shows_intensities) window.intensity = intensityOf(own, config.energy);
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

  private smooth({ start, end, signal }: Cut, raw: number[]): Classified {
    const { model, smoothing, states } = this.config;
    const coveredUntil = this.latest?.end ?? -Infinity;
    if ((end - coveredUntil) * model.rate_hz > model.hop_samples + 0.5) this.forgetWindows();
    const average = (own: number, earlier = own) =>
      earlier + smoothing.new_value_weight * (own - earlier);
    const odds = raw.map((each, column) => average(each, this.latest?.odds[column]));
    const size = average(sizeOf(signal, model.channels.length), this.latest?.size);
    const byState = states.map(({ parts }) => sum(parts.map(({ column }) => raw[column])));
    const seconds = end - Math.max(start, coveredUntil);
    this.latest = { start, end, seconds, odds, size, met: 0, ...this.answerOf(byState, odds) };
    this.held.push(this.latest);
    for (const [index, chances] of this.smoother.push(byState).entries()) {
      Object.assign(this.held[index], this.answerOf(chances, this.held[index].odds));
    }
    if (this.held.length > smoothing.lag) this.held.shift();
    return this.latest;
  }

  private answerOf(chances: number[], odds: number[]) {
    const { model, states } = this.config;
    const within = (name: string) => chances.map((each, at) => each * +(states[at].class === name));
    const probabilities = model.classes.map((name) => sum(within(name)));
    const label = model.classes[argmax(probabilities)];
    const state = states[argmax(within(label))];
    const part = state.parts[argmax(state.parts.map(({ column }) => odds[column]))];
    return { label, state, part, probabilities };
  }

  private forgetWindows(): void {
    this.latest = undefined;
    this.held = [];
    this.smoother = new HiddenMarkov(this.config);
  }
}

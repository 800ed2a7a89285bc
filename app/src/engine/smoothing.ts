/** Steady the answer from window to window, as `harlab.inference.smoothing`'s Markov chains do. */

import type { Config } from "../config.ts";
import { dot, sum } from "./arrays.ts";

export class HiddenMarkov {
  private recent: number[][] = [];
  private readonly hasActivities: boolean;
  /** The chance that each state is left at a step. */
  private readonly restarts: number[];

  constructor(private readonly config: Config) {
    const { model, smoothing, states } = config;
    const hop = model.hop_samples / model.rate_hz;
    this.hasActivities = states.some(({ activity }) => activity);
    this.restarts = states.map(({ bout_seconds }) =>
      bout_seconds ? Math.min(hop / bout_seconds, 1) : smoothing.restart,
    );
  }

  /** Each state's chance in the last `lag` windows again, and then in this one. */
  push(probabilities: number[]): number[][] {
    const { memory, lag, least_probability, posterior_power } = this.config.smoothing;
    const known = [...this.recent, probabilities.map((each) => Math.max(each, least_probability))];
    this.recent = known.slice(-(memory + lag));
    const [evidence, ahead, power] = this.hasActivities
      ? [this.weighed(known), lag - 1, posterior_power]
      : [known, lag, 1];
    const first = Math.max(known.length - 1 - lag, 0);
    return evidence.slice(first).map((present, offset) => {
      const index = first + offset;
      const past = this.carried(evidence.slice(Math.max(index - memory, 0), index));
      const future = this.carried(evidence.slice(index + 1, index + 1 + ahead).reverse());
      return normalised(present.map((each, at) => (past[at] * each * future[at]) ** power));
    });
  }

  /** The time that a window counts for lies in the next window too. */
  private weighed(known: number[][]): number[][] {
    const { smoothing, states } = this.config;
    return known.map((own, index) =>
      states.map(({ log_prior = 0 }, at) => {
        const shared = Math.sqrt(own[at] * (known[index + 1] ?? own)[at]);
        return shared ** smoothing.evidence_power * Math.exp(log_prior);
      }),
    );
  }

  /** What this evidence, the farthest first, says of the step after it. */
  private carried(steps: number[][]): number[] {
    const { restarts } = this;
    const drawn = normalised(restarts);
    let belief = restarts.map(() => 1);
    for (const evidence of steps) {
      const weights = normalised(belief.map((each, at) => each * evidence[at]));
      const leaving = dot(weights, restarts);
      belief = weights.map((each, at) => each * (1 - restarts[at]) + drawn[at] * leaving);
    }
    return belief;
  }
}

function normalised(weights: number[]): number[] {
  const total = sum(weights);
  return weights.map((each) => each / total);
}

import type { Config } from "../config.ts";
import type { Classified } from "../engine/classifier.ts";

// Shifting in a chair is no break, and nothing is known of a long gap.
const BREAK_SECONDS = 20;
const LONGEST_GAP_SECONDS = 300;

/** How long someone has been sedentary without a break. */
export class Sitting {
  seconds = 0;
  private movingSeconds = 0;
  private latestEnd = -Infinity;

  constructor(private readonly config: Config) {}

  get isOnBreak(): boolean {
    return this.movingSeconds >= BREAK_SECONDS;
  }

  push({ start, end, seconds, label, intensity }: Classified): void {
    if (start - this.latestEnd > LONGEST_GAP_SECONDS) this.seconds = 0;
    this.latestEnd = end;
    if (intensity ? intensity === "sedentary" : isSedentary(label, this.config)) {
      this.seconds += seconds;
      this.movingSeconds = 0;
    } else {
      this.movingSeconds += seconds;
      if (this.isOnBreak) this.seconds = 0;
    }
  }
}

/** Without MET values there is only the name to go by. */
export function isSedentary(label: string, { model, energy }: Config): boolean {
  const met = model.met_values[label];
  return met === undefined
    ? /^(sit|lying|still|sedentary)/.test(label)
    : met <= energy.most_sedentary_met;
}

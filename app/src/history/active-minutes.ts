/** The WHO's guideline for adults (2020), in which a vigorous minute counts twice. */

import type { Config } from "../config.ts";
import { intensityOf } from "../engine/energy.ts";
import type { Totals } from "../storage/schema.ts";
import { addUp, hasIntensities } from "./totals.ts";

/** Whole minutes, as the rows show them, so that the sum can be checked. */
export interface ActiveMinutes {
  moderate: number;
  vigorous: number;
  counted: number;
}

function activeMinutes(seconds: Record<string, number>): ActiveMinutes {
  const whole = (name: string) => Math.floor(Math.round(seconds[name] ?? 0) / 60);
  const [moderate, vigorous] = [whole("moderate"), whole("vigorous")];
  return { moderate, vigorous, counted: moderate + 2 * vigorous };
}

/** Those by estimated METs, and those of hours that have only a class. */
export function weekOf(hours: Totals[], { model, energy }: Config) {
  const byClass: Record<string, number> = {};
  const classes = addUp(hours.filter((hour) => !hasIntensities(hour))).seconds;
  for (const [name, seconds] of Object.entries(classes)) {
    const intensity = intensityOf(model.met_values[name] ?? 0, energy);
    byClass[intensity] = (byClass[intensity] ?? 0) + seconds;
  }
  return {
    estimated: activeMinutes(addUp(hours).seconds_by_intensity),
    byClass: activeMinutes(byClass),
  };
}

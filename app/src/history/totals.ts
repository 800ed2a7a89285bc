import type { Config } from "../config.ts";
import { sum } from "../engine/arrays.ts";
import type { Counted } from "../engine/tracker.ts";
import type { Totals } from "../storage/schema.ts";

const AMOUNTS = [
  "spanned_seconds",
  "not_worn_seconds",
  "steps",
  "met_seconds",
  "net_met_seconds",
] as const;
const TIMES = ["seconds", "seconds_by_activity", "seconds_by_intensity"] as const;

export const noTotals = (): Required<Totals> => ({
  seconds: {},
  seconds_by_activity: {},
  seconds_by_intensity: {},
  spanned_seconds: 0,
  not_worn_seconds: 0,
  steps: 0,
  met_seconds: 0,
  net_met_seconds: 0,
});

export function addUp(parts: Totals[]): Required<Totals> {
  const totals = noTotals();
  for (const part of parts) {
    for (const amount of AMOUNTS) totals[amount] += part[amount];
    for (const times of TIMES) {
      for (const [name, seconds] of Object.entries(part[times] ?? {}))
        addTime(totals[times], name, seconds);
    }
  }
  return totals;
}

/** Add some of a window's seconds, or all. */
export function addWindow(
  totals: Required<Totals>,
  { window, steps, isWorn }: Counted,
  seconds: number,
): void {
  if (!isWorn) {
    totals.not_worn_seconds += seconds;
    return;
  }
  addTime(totals.seconds, window.label, seconds);
  if (window.state.activity) addTime(totals.seconds_by_activity, window.state.activity, seconds);
  if (window.intensity) addTime(totals.seconds_by_intensity, window.intensity, seconds);
  totals.steps += (steps * seconds) / window.seconds;
  totals.met_seconds += window.met * seconds;
  totals.net_met_seconds += Math.max(window.met - 1, 0) * seconds;
}

export const hasIntensities = (hour: Totals) =>
  Object.keys(hour.seconds_by_intensity ?? {}).length > 0;

export const BY_KIND = "_(by_kind)";

/** The classes of `conf/task/met.yaml` are named like intensities, but hold kinds of activity. */
const KINDS = new Map([
  ["sedentary", "still"],
  ["light", "walking_or_chores"],
  ["moderate", "stairs_or_cycling"],
  ["vigorous", "running"],
]);

/** Time by intensity. Hours that were stored without it keep their classes. */
export function levelsOf(hours: Totals[], config: Config): Record<string, number> {
  const levels = addUp(hours).seconds_by_intensity;
  const classes = byPart(addUp(hours.filter((hour) => !hasIntensities(hour))).seconds, 0);
  for (const [name, seconds] of Object.entries(classes)) {
    const isOwnClass = !config.shows_intensities && config.model.classes.includes(name);
    const kind = !isOwnClass && KINDS.get(name);
    addTime(levels, kind ? kind + BY_KIND : name, seconds);
  }
  return levels;
}

export const trackedSeconds = (totals: Totals) => sum(Object.values(totals.seconds));

/** Version 1.1.0 also stored every hour from a closed page until the next visit. */
export const holdsSamples = (hour: Totals) => trackedSeconds(hour) + hour.not_worn_seconds > 0;

export const notTrackedSeconds = (totals: Totals) =>
  Math.max(totals.spanned_seconds - trackedSeconds(totals) - totals.not_worn_seconds, 0);

/** For classes such as `sitting/coughing`: the amount of each activity (0) or breathing (1). */
export function byPart(amounts: Record<string, number>, part: number): Record<string, number> {
  const merged = {};
  for (const [label, amount] of Object.entries(amounts)) {
    const name = label.split("/")[part];
    if (name) addTime(merged, name, amount);
  }
  return merged;
}

function addTime(times: Record<string, number>, name: string, seconds: number): void {
  times[name] = (Object.hasOwn(times, name) ? times[name] : 0) + seconds;
}

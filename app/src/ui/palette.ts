/** The order and the colours of classes. History may hold those of an earlier model too. */

const COLOURS = [
  "#6f8fd8",
  "#1fae8b",
  "#eda52b",
  "#ea5a64",
  "#a678dd",
  "#3db4d8",
  "#93b23c",
  "#e07fb8",
  "#b5835a",
  "#4f62c4",
  "#e57b39",
  "#5f9490",
];

/** The intensities or the classes' activities (0), or their kinds of breathing (1). */
export function namesIn(part: number): string[] {
  if (SITE.shows_intensities && !part) return SITE.energy.intensities;
  return [...new Set(SITE.model.classes.flatMap((label) => label.split("/")[part] ?? []))];
}

export function ordered(amounts: Record<string, number>, part: number): string[] {
  return [...new Set([...namesIn(part), ...Object.keys(amounts).sort()])];
}

export const colourOf = (name: string, names: string[]) =>
  COLOURS[names.indexOf(name) % COLOURS.length];

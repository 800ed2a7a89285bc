/** Numbers and labels as people read them. */

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  if (minutes === 0) return `${whole} s`;
  if (minutes < 10 && whole % 60) return `${minutes} min ${whole % 60} s`;
  if (minutes < 60) return `${minutes} min`;
  const hours = `${count(Math.floor(minutes / 60))} h`;
  return minutes % 60 && minutes < 6000 ? `${hours} ${minutes % 60} min` : hours;
}

export const count = (value: number) => Math.round(value).toLocaleString();

export const percent = (share: number) => `${Math.round(100 * share)}%`;

export const kilocalories = (value: number) => (value < 10 ? value.toFixed(1) : count(value));

/** `lying_back/coughing` is "Lying back, coughing". */
export function title(label: string): string {
  const words = label.replaceAll("_", " ").replaceAll("/", ", ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The reader of data sets keeps only a label's letters and digits. */
export const hasName = (text: string) => /[\p{L}\p{N}]/u.test(text);

// Two such parts must fit a file's name of 255 bytes.
const LONGEST_SLUG = 24;

/** Text as part of a file's name, on any system. */
export const slug = (text: string) =>
  [...(text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["unnamed"]).join("-")]
    .slice(0, LONGEST_SLUG)
    .join("");

/** A pasted tab or line end becomes a space. */
export const oneLine = (text: string) => text.replace(/\p{Cc}+/gu, " ").trim();

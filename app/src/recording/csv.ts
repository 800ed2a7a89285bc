/** The files that Record saves and a replay reads. */

import type { Sample } from "../engine/sample.ts";
import { localTime } from "../history/calendar.ts";
import { messageOf, Problem } from "../problem.ts";
import { textOf } from "../text.ts";

const CSV_VERSION = 1;
const MOTION = [
  "time",
  "acc_x (g)",
  "acc_y (g)",
  "acc_z (g)",
  "gyro_x (rad/s)",
  "gyro_y (rad/s)",
  "gyro_z (rad/s)",
];
// Free text comes last, so that reading the rest needs no parser of quotes.
const FIXED = [...MOTION, "format_version", "sensor"];
export const LABELS = ["person", "activity", "breathing", "placement"] as const;
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+(Z|[+-]\d\d:\d\d)$/;

/** What `rowOf` writes, any number of times. */
export const ROWS = /^([\dT:.+-]+(,-?\d+(\.\d+)?){6}\n)*$/;

/** `moment` is in Unix milliseconds. */
export function rowOf(moment: number, values: number[]): string {
  return `${localTime(new Date(Math.round(moment)))},${values.map((each) => each.toFixed(6))}\n`;
}

/** In seconds. */
export const timesOf = (rows: string) =>
  (rows.match(/^[^,\n]+/gm) ?? []).map((time) => Date.parse(time) / 1000);

export function writeCsv(
  rows: string,
  labels: Record<"sensor" | (typeof LABELS)[number], string>,
): string {
  const ending = `,${CSV_VERSION},${labels.sensor},${LABELS.map((name) => cell(labels[name]))}\n`;
  return `${[...FIXED, ...LABELS]}\n${rows.replaceAll("\n", () => ending)}`;
}

/** A spreadsheet would run text that starts like a formula. */
function cell(text: string): string {
  const inert = /^[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The samples' times count from the first. */
export async function readCsv(file: File): Promise<{ sensor: string; samples: Sample[] }> {
  try {
    const [header, ...rows] = (await textOf(file))
      .split(/\r\n|\r|\n/)
      .map((line, index) => ({ line: index + 1, cells: fixedCells(line) }))
      .filter(({ cells }) => cells.some(Boolean));
    if (header?.cells.join() !== FIXED.join()) {
      throw new Problem(
        "It is not a recording as this app saves it; harlab predict reads other files.",
      );
    }
    if (rows.length < 2) throw new Problem("It has no samples to play.");
    const samples = rows.map(({ line, cells }) => sampleOf(cells, line));
    const late = samples.findIndex(({ time }, index) => time < samples[index - 1]?.time);
    if (late >= 0) throw new Problem(`Time goes backwards in line ${rows[late].line}.`);
    const first = samples[0].time;
    return {
      sensor: rows[0].cells[FIXED.indexOf("sensor")],
      samples: samples.map(({ time, values }) => ({ time: (time - first) / 1000, values })),
    };
  } catch (error) {
    throw new Problem(`${file.name} cannot be replayed. ${messageOf(error)}`);
  }
}

const fixedCells = (line: string) =>
  line.split(",", FIXED.length).map((each) => each.replaceAll('"', "").trim());

function sampleOf(cells: string[], line: number): Sample {
  const [time, ...numbers] = cells.slice(0, MOTION.length);
  const values = numbers.map((each) => (each ? Number(each) : NaN));
  const moment = TIME.test(time) ? Date.parse(time) : NaN;
  if (cells.length < FIXED.length || ![moment, ...values].every(Number.isFinite)) {
    throw new Problem(`Line ${line} is not a time and six numbers.`);
  }
  const version = Number(cells[FIXED.indexOf("format_version")]);
  if (version > CSV_VERSION)
    throw new Problem(`It has format ${version}; update the app to read it.`);
  return { time: moment, values };
}

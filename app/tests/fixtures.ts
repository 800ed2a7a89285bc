/** What `vectors.py` wrote for this run, and harlab's own commands. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Totals } from "../src/storage/schema.ts";

export const VECTORS = join(import.meta.dirname, "../../build/app-vectors");

/** Each row is a time, m/s² and °/s. */
export interface Case {
  model: string;
  sign: "android" | "ios";
  rows: number[][];
  windows: Record<"start" | "seconds" | "labels" | "fine_activities" | "met", number[]> & {
    probabilities: number[][];
  };
  totals: Required<Totals> & { net_kcal: number };
}

export const vector = <Content>(name: string): Content =>
  JSON.parse(readFileSync(join(VECTORS, `${name}.json`), "utf8"));

export const harlab = (words: string[], cwd?: string) =>
  execFileSync("harlab", words, { cwd, encoding: "utf8", stdio: "pipe" });

export function near(actual: number, expected: number, within: number, what = "value"): void {
  assert.ok(Math.abs(actual - expected) <= within, `${what} is ${actual}, not ${expected}`);
}

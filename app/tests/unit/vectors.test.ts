import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import type { Config } from "../../src/config.ts";
import { kcal } from "../../src/engine/energy.ts";
import { loadModel } from "../../src/engine/model.ts";
import { Tracker } from "../../src/engine/tracker.ts";
import { Ledger } from "../../src/history/ledger.ts";
import { addUp } from "../../src/history/totals.ts";
import { valuesOf } from "../../src/sensors/phone.ts";
import type { Totals } from "../../src/storage/schema.ts";
import { type Case, near, VECTORS, vector } from "../fixtures.ts";

const runtime = readFileSync(
  createRequire(import.meta.url).resolve("onnxruntime-web/ort-wasm-simd-threaded.wasm"),
);
const cases = vector<Record<string, Case>>("cases");

async function track({ model, rows, sign }: Case) {
  const config = vector<Config>(`${model}.config`);
  const tracker = new Tracker(
    config,
    await loadModel(config.model, readFileSync(`${VECTORS}/${model}.onnx`), runtime),
  );
  const [ledger, hours, windows] = [new Ledger(), new Map(), []] as [
    Ledger,
    Map<string, Totals>,
    Awaited<ReturnType<Tracker["flush"]>>,
  ];
  let open = 0;
  const enter = (completed: typeof windows, isSaved: boolean) => {
    windows.push(...completed);
    for (const window of completed) ledger.place(window, 1000 * window.end);
    if (!isSaved) return;
    const counted = tracker.count();
    open = counted.open.length;
    for (const [hour, totals] of ledger.update(counted)) hours.set(hour, totals);
  };
  for (const [index, [time, x, y, z, alpha, beta, gamma]] of rows.entries()) {
    const reading = {
      accelerationIncludingGravity: { x, y, z },
      rotationRate: { alpha, beta, gamma },
    };
    enter(
      await tracker.push({ time, values: valuesOf(reading, sign === "ios") ?? [] }),
      index % 97 === 0,
    );
  }
  enter(await tracker.flush(), true);
  return { config, windows, open, totals: addUp([...hours.values()]) };
}

for (const [name, expected] of Object.entries(cases)) {
  test(`as in Python: ${name}`, async () => {
    const { config, windows, totals } = await track(expected);
    const { classes } = config.model;
    assert.deepEqual(
      windows.map(({ label }) => label),
      expected.windows.labels.map((label) => classes[label]),
    );
    assert.deepEqual(
      windows.map(({ state, part }) => (state.activity ? part.column : -1)),
      expected.windows.fine_activities,
    );
    for (const [index, window] of windows.entries()) {
      for (const field of ["start", "seconds", "met"] as const)
        near(window[field], expected.windows[field][index], 1e-4, field);
      for (const [label, chance] of expected.windows.probabilities[index].entries())
        near(window.probabilities[label], chance, 1e-4, "probability");
    }
    for (const label of classes)
      near(totals.seconds[label] ?? 0, expected.totals.seconds[label], 1e-6, label);
    for (const [name, seconds] of Object.entries(expected.totals.seconds_by_activity))
      near(totals.seconds_by_activity[name] ?? 0, seconds, 1e-6, name);
    const intensities = config.shows_intensities ? expected.totals.seconds_by_intensity : {};
    for (const [name, seconds] of Object.entries(intensities))
      near(totals.seconds_by_intensity[name] ?? 0, seconds, 1e-6, name);
    near(totals.steps, expected.totals.steps, 0.1, "steps");
    near(kcal(totals.net_met_seconds, 70, config.energy), expected.totals.net_kcal, 1e-4, "kcal");
  });
}

test("the vectors have steps and several classes to get wrong", () => {
  const { totals, windows } = cases["shipped model, 60 Hz, android"];
  assert.ok(totals.steps > 50 && new Set(windows.labels).size > 1);
  assert.ok(new Set(windows.fine_activities).size > 1 && new Set(windows.met).size > 5);
});

test("a phone left on a table is not worn, as in Python, and its windows are let go", async () => {
  const expected = vector<Case>("left-lying");
  const { totals, open } = await track(expected);
  assert.ok(expected.totals.not_worn_seconds > 5400);
  near(totals.not_worn_seconds, expected.totals.not_worn_seconds, 15);
  near(totals.met_seconds, expected.totals.met_seconds, 50);
  assert.ok(open < 20);
});

/** Real recordings from pockets. The model learned from them, so this tests the app, and not it. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import type { BrowserContext } from "playwright-core";
import { type Case, near, VECTORS, vector } from "../fixtures.ts";
import { IPHONE, move, open, press, see, start, stop, totals, unlock } from "./harness.ts";
import { scenario, site } from "./suite.ts";

type Pockets = { ios: Case; android: Case; true_steps: number };

async function carry(context: BrowserContext, { rows, totals: expected }: Case) {
  const page = await open(context, site.url);
  await start(page);
  await press(page, "Lock for the pocket");
  await move(page, rows);
  await see(page, "Tracking. Leave the screen on.");
  await unlock(page);
  await stop(page);
  const found = await totals(page);
  for (const times of ["seconds_by_activity", "seconds_by_intensity"] as const) {
    for (const [name, seconds] of Object.entries(expected[times]))
      near(found[times][name] ?? 0, seconds, 0.01, name);
  }
  near(found.met_seconds, expected.met_seconds, 0.1);
  await see(page, `Steps${Math.round(expected.steps)}`);
  return found;
}

if (existsSync(`${VECTORS}/pockets.json`)) {
  const { ios, android, true_steps } = vector<Pockets>("pockets");

  scenario(
    "an iPhone's 30 s each of sitting, walking and jogging count so, as in Python",
    async (context) => {
      const { seconds_by_activity } = await carry(context, ios);
      for (const activity of ["still", "walking", "running"])
        near(seconds_by_activity[activity], 30, 5, activity);
    },
    { userAgent: IPHONE },
  );

  scenario("an Android phone's walk has a foot sensor's steps, as in Python", async (context) => {
    const { seconds_by_activity, steps } = await carry(context, android);
    assert.ok(seconds_by_activity.walking > 50);
    near(steps, true_steps, 0.1 * true_steps, "steps");
  });
} else {
  test("real recordings from pockets", { skip: "HARLAB_MIRROR is not a folder that has them" });
}

/** A slip of the hand, a failing sensor or a strict browser spoils nothing, and is said. */

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { unzipSync } from "fflate";
import { chromium, type Page } from "playwright-core";
import { trackedSeconds } from "../../src/history/totals.ts";
import { rowOf } from "../../src/recording/csv.ts";
import { near } from "../fixtures.ts";
import {
  addPerson,
  go,
  importPerson,
  kill,
  launchOptions,
  move,
  open,
  press,
  saved,
  scratch,
  see,
  start,
  stop,
  stored,
  totals,
  unlock,
  until,
  wait,
} from "./harness.ts";
import { bout, scenario, site } from "./suite.ts";

const badge = (page: Page) => page.locator(".badge").innerText();
const onLock = (page: Page, text: string) => page.getByRole("dialog").getByText(text).waitFor();
const atFiveHz = (rows: number[][]) => rows.filter((_, index) => index % 12 === 0);

async function startRecording(page: Page) {
  await go(page, "Record");
  await start(page, "Start recording");
  await wait(page, 5);
}

scenario("days that an earlier version stored as not tracked flatten no chart", async (context) => {
  const page = await open(context, site.url, "2026-03-13T17:00+01:00");
  const hour = (hour: string, run: string, seconds: object, spanned_seconds: number) => ({
    ...{ hour, run, seconds, seconds_by_intensity: seconds, spanned_seconds },
    ...{ not_worn_seconds: 0, steps: 0, met_seconds: 0, net_met_seconds: 0 },
  });
  const closed = Array.from({ length: 103 }, (_, index) =>
    hour(new Date(Date.UTC(2026, 2, 9, 10 + index)).toISOString().slice(0, 13), "closed", {}, 3600),
  );
  const walk = hour("2026-03-09T09", "walk", { moderate: 600 }, 3000);
  await importPerson(page, "P1", { hours: [walk, ...closed] });
  assert.equal((await stored(page)).length, 104);
  await go(page, "History");
  await see(page, "Nothing was tracked");
  for (const unit of ["Week", "Month", "Year"]) {
    await page.getByLabel(unit, { exact: true }).check();
    await see(page, "Not tracked 40 min");
    assert.equal(await page.locator(".chart > small").innerText(), "10 min");
    near((await page.locator(".stack i:not(.rest)").boundingBox())?.height ?? 0, 151, 1);
  }
});

scenario("Back does not leave a walk, locked or not, and leaves after it", async (context) => {
  const page = await open(context, site.url);
  // The app undoes the step, so there are two events.
  const goBack = async () => {
    await page.waitForFunction(() => history.state === "above the guard");
    const events = await page.evaluateHandle(() => {
      const seen = { count: 0 };
      addEventListener("popstate", () => seen.count++);
      history.back();
      return seen;
    });
    await page.waitForFunction((seen) => seen.count >= 2, events);
  };
  await start(page);
  await goBack();
  await go(page, "History");
  await go(page, "Live");
  await press(page, "Lock for the pocket");
  for (let times = 0; times < 4; times++) await goBack();
  await move(page, bout("walking", 10));
  await onLock(page, "Tracking. Leave the screen on.");
  await unlock(page);
  await stop(page);
  near(trackedSeconds(await totals(page)), 9, 0.01);
  await until("the app is left", async () => {
    await page.goBack();
    return page.url() === "about:blank";
  });
});

scenario("the name over a screen is right, and never changes without a word", async (context) => {
  const page = await open(context, site.url);
  await addPerson(page, "Carla");
  await go(page, "History");
  await page.getByLabel("Person").selectOption({ label: "Me" });
  await until("it is named", async () => (await badge(page)) === "Me");
  await go(page, "Live");
  await importPerson(page, "Bob");
  await see(page, "Carla is still selected");
  assert.match(await badge(page), /^Carla /);
  await press(page, "Erase Carla");
  await see(page, "Bob is now selected");
  await press(page, "Erase everything");
  await see(page, "Me is now selected");
  await importPerson(page, "Dana");
  await see(page, "Dana is now selected");
  assert.match(await badge(page), /^Dana /);
});

scenario("a sensor that is lost is said, with what was kept", async (context) => {
  const page = await open(context, site.url);
  const lose = async () => {
    await move(page, bout("walking", 6));
    await page.evaluate(() => dispatchEvent(new DeviceMotionEvent("devicemotion")));
    await wait(page, 2);
  };
  await start(page);
  await lose();
  await see(page, "The phone's motion sensor stopped working. Tracking has stopped.");
  await startRecording(page);
  await lose();
  await see(page, "The phone's motion sensor stopped working. Recorded 6 s of walking");
  await see(page, /it was not finished/i);
});

test("with site data blocked, the app says what to allow", async () => {
  const folder = join(scratch, "strict browser");
  const preferences = { profile: { default_content_setting_values: { cookies: 2 } } };
  mkdirSync(join(folder, "Default"), { recursive: true });
  writeFileSync(join(folder, "Default/Preferences"), JSON.stringify(preferences));
  const context = await chromium.launchPersistentContext(folder, launchOptions());
  try {
    const page = await context.newPage();
    await page.goto(site.url);
    await see(page, "does not let the app store its history. Allow cookies and site data");
  } finally {
    await context.close();
  }
});

scenario("a script that does not load or run is said", async (context) => {
  const page = await context.newPage();
  await page.route("**/main-*.js", (route) => route.abort());
  await page.goto(site.url);
  await see(page, "The app did not load");
  await page.evaluate(() => dispatchEvent(new ErrorEvent("error", { message: "Denied" })));
  await see(page, "The app could not start");
});

scenario("a killed tab claims only what it had saved", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await move(page, bout("walking", 5));
  await stop(page);
  await start(page);
  await wait(page, 2);
  await page.reload();
  await see(page, "Nothing was tracked.");
  await startRecording(page);
  await wait(page, 3);
  await kill(page);
  await see(await open(context, site.url), /Recording stopped when.*Nothing was recorded/);
});

scenario(
  "the lock tells of slow or broken samples, and of a wake lock that is lost",
  async (context) => {
    const page = await open(context, site.url);
    const walk = bout("walking", 14);
    await page.evaluate(`
    navigator.wakeLock.request = async () => (globalThis.held = { release() {} });
    globalThis.takeAway = () => Object.assign(held, { released: true }).onrelease()`);
    await start(page);
    await press(page, "Lock for the pocket");
    for (const poor of [atFiveHz(walk), walk.filter(([time]) => time % 3 < 1.7)]) {
      await move(page, bout("walking", 6));
      await onLock(page, "Tracking. Leave the screen on.");
      await move(page, poor);
      await onLock(page, "Weak signal");
      assert.equal(await page.locator(".class").innerText(), "Weak signal");
    }
    await move(page, bout("walking", 5));
    await page.evaluate("takeAway()");
    await onLock(page, "will not keep the screen on");
    await move(page, bout("walking", 2));
    await onLock(page, "Tracking. Leave the screen on.");
  },
);

scenario("recordings with too few samples stay out of the data set", async (context) => {
  const page = await open(context, site.url);
  const started = "2026-03-09T09:00:00.000+01:00";
  const labels = { sensor: "phone", activity: "sitting", breathing: "", placement: "bag" };
  await importPerson(page, "P1", {
    recordings: [{ id: "single", started, seconds: 4, ...labels }],
    chunks: [
      { recording: "single", index: 0, rows: rowOf(Date.parse(started), [0, 0, 1, 0, 0, 0]) },
    ],
  });
  await startRecording(page);
  await move(page, bout("walking", 1).slice(0, 1));
  await stop(page);
  await see(page, "The phone sent too few samples, so it has no recording.");
  await press(page, "Save all as a data set");
  await see(page, "No recording has enough samples");

  await startRecording(page);
  await move(page, atFiveHz(bout("walking", 6)));
  await see(page, "Weak signal");
  await stop(page);
  await see(page, "Recorded 6 s of walking, with too few samples to train on.");
  await startRecording(page);
  await move(page, bout("walking", 4));
  await stop(page);
  const members = unzipSync(readFileSync(await saved(page, "Save all as a data set")));
  await see(page, /Left out, with too few samples: Walking.*; Sitting/);
  const files = Object.keys(members).filter((name) => name.endsWith(".csv"));
  assert.equal(files.length, 1);
  assert.ok(Buffer.from(members[files[0]]).toString().split("\n").length > 200);
});

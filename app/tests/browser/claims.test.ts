/** The app says only what happened. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import type { Page } from "playwright-core";
import { near } from "../fixtures.ts";
import {
  addPerson,
  button,
  go,
  move,
  open,
  press,
  saved,
  see,
  start,
  stop,
  stored,
  totals,
  until,
  wait,
} from "./harness.ts";
import { bout, scenario, site } from "./suite.ts";

async function record(page: Page) {
  await go(page, "Record");
  await start(page, "Start recording");
  await wait(page, 5);
  await move(page, bout("walking", 4));
  await stop(page);
}

scenario("a recording says how much it holds and why, also after a backup", async (context) => {
  const page = await open(context, site.url);
  await go(page, "Record");
  await start(page, "Start recording");
  await wait(page, 5);
  await move(page, bout("walking", 5));
  await wait(page, 50);
  await move(page, bout("walking", 7));
  await see(page, "Recorded 10 s of walking; there was no signal for 50 s.");
  await go(page, "Profiles");
  const backup = await saved(page, "Export Me");
  await press(page, "Erase everything");
  await until("erased", async () => !(await stored(page, "recordings")).length);
  await page.getByLabel("Import").setInputFiles(backup);
  await see(page, "Imported Me: 1 recording.");
  assert.equal(await page.getByRole("radio").count(), 1);
  assert.ok(await page.getByRole("radio", { name: "Me No body data" }).isChecked());
  await go(page, "Record");
  await see(page, "Walking · 10 s");
  await see(page, "No signal for 50 s");
});

scenario("the lock tells the truth, and opens only to a slide from its thumb", async (context) => {
  const page = await open(context, site.url);
  await page.evaluate(() => {
    navigator.wakeLock.request = () => Promise.reject(new Error("refused"));
  });
  await start(page);
  await move(page, bout("walking", 4));
  await press(page, "Lock for the pocket");
  const status = page.getByRole("dialog").getByRole("status");
  await status.getByText("will not keep the screen on").waitFor();
  await wait(page, 4);
  await status.getByText("No signal from the phone").waitFor();
  assert.doesNotMatch(await status.innerText(), /Tracking/);
  for (let times = 0; times < 3; times++) {
    await page.keyboard.press("Escape");
    await page.locator("dialog[open]").waitFor();
  }
  const box = (await page.getByRole("slider").boundingBox()) ?? assert.fail("no slider");
  for (const [from, stays] of [
    [0.35, 1],
    [0.08, 0],
  ]) {
    await page.mouse.move(box.x + from * box.width, box.y + 20);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width, box.y + 20, { steps: 20 });
    await page.mouse.up();
    assert.equal(await page.locator("dialog[open]").count(), stays);
  }
});

scenario("a double tap neither undoes itself nor locks the screen", async (context) => {
  const page = await open(context, site.url);
  for (const [screen, before, after, x] of [
    ["Live", "Start", "Stop", 30],
    ["Live", "Stop", "Start", 30],
    ["Live", "Start", "Stop", 330],
    ["Live", "Stop", "Start", 30],
    ["Record", "Start recording", "Stop", 330],
  ] as const) {
    await go(page, screen);
    await button(page, before).dblclick({ delay: 80, position: { x, y: 20 } });
    await page.locator('.dock [aria-disabled="false"]').waitFor();
    assert.equal(await button(page, after).count(), 1, `${before} was undone`);
    assert.equal(await page.getByRole("dialog").count(), 0, `${before} locked the screen`);
  }
});

scenario("a closed page is told at the next visit, and adds no time", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await move(page, bout("walking", 10));
  await until("saved", async () => (await totals(page)).spanned_seconds > 8);
  await page.close();
  const later = await open(context, site.url, "2026-03-13T17:00+01:00");
  await see(later, "Tracking stopped when the page was closed or reloaded, Tue 10:00.");
  await see(later, /The [6-9] s tracked until then is saved/);
  near((await totals(later)).spanned_seconds, 9, 1.1);

  await go(later, "Record");
  await start(later, "Start recording");
  await later.evaluate(() => virtual.setHidden(true));
  await see(later, "a hidden page gets no samples. Nothing was recorded.");
});

scenario("Record names its own person, and keeps its form", async (context) => {
  const page = await open(context, site.url);
  await addPerson(page, "P2");
  await page.getByRole("radio", { name: /^Me/ }).check();
  await go(page, "Record");
  await page.getByLabel("Person").selectOption({ label: "P2" });
  await page.getByLabel("Length").selectOption("Infinity");
  await page.reload();
  assert.equal(await page.getByLabel("Length").inputValue(), "Infinity");
  await start(page, "Start recording");
  await see(page, "Get ready: P2, walking");
  await go(page, "Live");
  assert.match(await page.locator(".badge").innerText(), /^P2 /);
});

scenario("the licences open without ending the tracking", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await go(page, "Sensors");
  await page.getByText("About this app").click();
  await press(page, "Licences");
  await page
    .getByRole("dialog")
    .getByText(/preact/)
    .waitFor();
  await press(page, "Close");
  await go(page, "Live");
  await stop(page);
});

scenario("the reminder ends with a walk, and with the session", async (context) => {
  const page = await open(context, site.url);
  const sitting = Array.from({ length: 12_300 }, (_, index) => [index / 10, 0, 0, 9.8, 0, 0, 0]);
  await page.getByLabel("Remind me to move").selectOption("20");
  await start(page);
  for (const end of [() => move(page, bout("walking", 35)), () => stop(page)]) {
    await move(page, sitting);
    await see(page, "Time to move");
    await end();
    await page.getByText("Time to move").waitFor({ state: "detached" });
  }
});

scenario("a Start that fails leaves the first screen's explanation", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await wait(page, 12);
  await see(page, "This device has no motion sensor");
  await page.reload();
  await see(page, "See how you move");
});

scenario("a data set's names are ASCII, and the same after a rename", async (context) => {
  const page = await open(context, site.url);
  const name = "測".repeat(40);
  const members = async () => unzipSync(readFileSync(await saved(page, "Save all as a data set")));
  await addPerson(page, name);
  await go(page, "Record");
  await page.getByLabel("Activity").selectOption("");
  await page.getByLabel("Its name").fill("?!");
  await press(page, "Start recording");
  await see(page, "Name the activity, in letters or digits");
  await page.getByLabel("Its name").fill("歩".repeat(40));
  await record(page);
  const before = await members();
  assert.match(Object.keys(before).join(), /^[!-~]{60,140}$/);
  assert.ok(Object.values(before).some((content) => strFromU8(content).includes(name)));
  await go(page, "Profiles");
  await press(page, `Edit ${name}`);
  await page.getByLabel("Name").fill("P3");
  await press(page, "Save");
  await go(page, "Record");
  assert.deepEqual(Object.keys(await members()), Object.keys(before));
});

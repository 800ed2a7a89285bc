/** What an iPhone's owner meets. Chromium plays WebKit's part, by the rules that WebKit documents. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import type { Profile, Recording } from "../../src/storage/schema.ts";
import {
  addPerson,
  go,
  IPHONE,
  move,
  open,
  press,
  saved,
  see,
  start,
  stop,
  stored,
  until,
  wait,
} from "./harness.ts";
import { bout, scenario, site } from "./suite.ts";

const isShown = (page: Page, text: string | RegExp) => page.getByText(text).first().isVisible();

const importing = (page: Page, content: string) =>
  page
    .getByLabel("Import")
    .setInputFiles({ name: "b.json", mimeType: "text/plain", buffer: Buffer.from(content) });

scenario("the screen is kept on from within the tap, and let go if it fails", async (context) => {
  await context.addInitScript(`
    globalThis.locks = [];
    (navigator.wakeLock ?? {}).request = async () => {
      if (!locks.length && globalThis.event?.type !== "click") throw new Error("no tap");
      locks.push({ released: false, async release() { this.released = true; } });
      return locks.at(-1);
    };
    (globalThis.DeviceMotionEvent ?? {}).requestPermission = () =>
      new Promise((answer) => setTimeout(() => answer(globalThis.permission)));`);
  const page = await open(context, site.url);
  const released = () => page.evaluate("locks.map((each) => each.released)");
  await page.evaluate("permission = 'denied'");
  await press(page, "Start");
  await see(page, "Motion access was denied");
  await page.evaluate("permission = 'granted'");
  await start(page);
  assert.deepEqual(await released(), [true, false]);
  await page.evaluate(
    "locks[1].released = true; virtual.setHidden(true); virtual.setHidden(false)",
  );
  await stop(page);
  assert.deepEqual(await released(), [true, true, true]);
});

scenario("a browser without SIMD is told what it needs", async (context) => {
  await context.addInitScript("WebAssembly.validate = () => false");
  const page = await context.newPage();
  await page.goto(site.url);
  await see(page, "An iPhone needs iOS 16.4 or later");
  assert.equal(await page.locator("nav").count(), 0);
});

scenario("the first screen says what to do, and doubt is said", async (context) => {
  const page = await open(context, site.url);
  await see(page, "Press Start, then Lock");
  await start(page);
  assert.equal(await page.getByRole("button", { name: "Lock for the pocket" }).innerText(), "Lock");
  const answers = new Set<boolean>();
  for (const activity of ["sitting", "walking", "running", "sitting"]) {
    const rows = bout(activity, 12);
    for (let first = 0; first < rows.length; first += 90) {
      await move(page, rows.slice(first, first + 90));
      const [chance, text] = await page.evaluate(() => [
        document.querySelector("meter")?.value,
        document.querySelector(".now")?.textContent,
      ]);
      if (chance === undefined) continue;
      assert.equal(/Not sure/.test(`${text}`), +(chance ?? 0) < 0.8, `${text}`);
      assert.doesNotMatch(`${text}`, /100%/);
      answers.add(+(chance ?? 0) < 0.8);
    }
  }
  assert.equal(answers.size, 2);
  await stop(page);
  assert.ok(!(await isShown(page, "Press Start, then Lock")));
});

scenario("a file goes to the share sheet, and is never lost on the way", async (context) => {
  await context.addInitScript(`
    navigator.canShare = () => true;
    Object.defineProperty(navigator, "userActivation", { value: { isActive: false } });
    navigator.share = async ({ files }) => {
      const fault = faults.shift();
      if (fault) throw new DOMException("", fault);
      globalThis.shared = files[0].name;
    };`);
  const page = await open(context, site.url);
  await go(page, "Profiles");
  await page.evaluate("faults = ['NotAllowedError']");
  await press(page, "Export Me");
  await press(page, "Share");
  await until(
    "shared",
    async () => (await page.evaluate("globalThis.shared")) === "harlab-me.json",
  );
  for (const [faults, button] of [
    ["['AbortError']", "Download"],
    ["['NotAllowedError', 'NotAllowedError']", "Share"],
  ]) {
    await page.evaluate(`faults = ${faults}`);
    await press(page, "Export Me");
    assert.match(readFileSync(await saved(page, button), "utf8"), /harlab-app-profile/);
  }
});

scenario(
  "what may become of the history is said where it applies",
  async (context) => {
    const page = await open(context, site.url);
    await page.evaluate("navigator.storage.persist = async () => globalThis.promises");
    await start(page);
    await move(page, bout("walking", 5));
    await stop(page);
    await go(page, "History");
    await see(page, "Safari may clear this history after a week");
    const backup = JSON.parse(readFileSync(await saved(page, "Save a backup of Me"), "utf8"));
    assert.equal(backup.hours.length, 1);

    await page.evaluate("promises = true");
    await go(page, "Live");
    await start(page);
    await go(page, "Profiles");
    assert.ok(!(await isShown(page, "Safari may clear")));

    await context.addInitScript("navigator.standalone = true");
    await page.reload();
    await see(page, "This Home Screen copy has storage of its own");
  },
  { userAgent: IPHONE },
);

scenario("names with tabs are tidied, also in a backup that has them", async (context) => {
  const page = await open(context, site.url);
  await go(page, "Profiles");
  await press(page, "Add a person");
  await page.getByLabel("Name").fill("P\t1");
  await press(page, "Save");
  await go(page, "Record");
  await page.getByLabel("Person").selectOption({ label: "P 1" });
  await page.getByLabel("Activity").selectOption("");
  await page.getByLabel("Its name").fill("star\tjumps");
  await start(page, "Start recording");
  await move(page, bout("running", 8));
  await stop(page);
  await go(page, "Profiles");
  const backup = readFileSync(await saved(page, "Export P 1"), "utf8");
  for (const [name, tidied] of [
    ["P\\t1", "P 1"],
    ["\\u0001", "unnamed"],
  ]) {
    await press(page, "Erase everything");
    await until("erased", async () => !(await stored(page, "recordings")).length);
    await importing(page, backup.replace("P 1", name).replace("star jumps", "star\\tjumps"));
    await see(page, `Imported ${tidied}`);
    assert.equal((await stored<Recording>(page, "recordings"))[0].activity, "star jumps");
  }
});

scenario("recording someone else leaves Live alone, and needs no sound", async (context) => {
  const page = await open(context, site.url);
  await addPerson(page, "P1");
  await go(page, "Record");
  await page.getByLabel("Person").selectOption({ label: "Me" });
  await page.getByLabel("Length").selectOption("30");
  await page.evaluate("flashes = 0; Element.prototype.animate = () => flashes++");
  await start(page, "Start recording");
  await press(page, "Lock for the pocket");
  await wait(page, 5);
  assert.equal(await page.evaluate("flashes"), 1);
  await move(page, bout("walking", 32));
  await page.getByRole("dialog").getByText("Recorded 30 s of walking").waitFor();
  assert.equal(await page.evaluate("flashes"), 2);
  const me = (await stored<Profile>(page, "profiles")).find(({ name }) => name === "Me");
  assert.equal((await stored<Recording>(page, "recordings"))[0].profile, me?.id);
  assert.match(await page.locator(".badge").innerText(), /^Me /);
  await page.reload();
  await go(page, "Live");
  assert.match(await page.locator(".badge").innerText(), /^P1 /);
});

scenario("the week is set against the guideline, with vigorous time twice", async (context) => {
  const page = await open(context, site.url);
  const hour = (day: string, seconds: object) => ({
    ...{ hour: `2026-03-${day}T09`, run: "r", seconds, spanned_seconds: 3600 },
    ...{ not_worn_seconds: 0, steps: 0, met_seconds: 0, net_met_seconds: 0 },
  });
  const hours = [
    hour("08", { moderate: 420 }),
    hour("09", { light: 1200, moderate: 1800 }),
    hour("15", { vigorous: 600 }),
  ];
  const profile = { id: "p1", name: "P1", body: null, reminder_minutes: 0 };
  const backup = { format: "harlab-app-profile", format_version: 1, profile, hours };
  await go(page, "Profiles");
  await importing(page, JSON.stringify({ ...backup, recordings: [], chunks: [] }));
  await page.getByRole("radio", { name: "P1" }).check();
  await go(page, "History");
  await see(page, "50 of 150 active minutes");
  await see(page, "30 moderate + 2 × 10 vigorous = 50, by the kind of activity alone");
  await page.getByLabel("Week", { exact: true }).check();
  await see(page, "Walking or chores (by kind) 20 min");
  assert.ok(!(await isShown(page, /^(Light|Moderate|Vigorous)/)));
  await press(page, "Previous week");
  await see(page, /^7 of 150 active minutes/);
});

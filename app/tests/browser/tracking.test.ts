import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { sum } from "../../src/engine/arrays.ts";
import { notTrackedSeconds, trackedSeconds } from "../../src/history/totals.ts";
import { type Case, harlab, near, VECTORS, vector } from "../fixtures.ts";
import {
  addPerson,
  chooseSensor,
  go,
  IPHONE,
  kill,
  move,
  open,
  press,
  see,
  serve,
  start,
  stop,
  stored,
  totals,
  until,
  wait,
} from "./harness.ts";
import { bout, scenario, site } from "./suite.ts";

test("the site is at most 5 MB gzipped", () => {
  const sizes = readdirSync(site.folder).map(
    (name) => gzipSync(readFileSync(join(site.folder, name))).length,
  );
  assert.ok(sum(sizes) <= 5e6, `${sum(sizes)} bytes`);
});

scenario("Chromium's emulated sensors are classified, with the screen kept on", async (context) => {
  const page = await open(context, site.url, null);
  const devtools = await context.newCDPSession(page);
  for (const type of ["accelerometer", "linear-acceleration", "gyroscope"] as const) {
    await devtools.send("Emulation.setSensorOverrideEnabled", { enabled: true, type });
    const xyz = { x: 0, y: 0, z: type === "accelerometer" ? 9.8 : 0 };
    await devtools.send("Emulation.setSensorOverrideReadings", { type, reading: { xyz } });
  }
  await page.evaluate(() => {
    const request = navigator.wakeLock.request.bind(navigator.wakeLock);
    navigator.wakeLock.request = (type) => {
      document.body.dataset.wakeLock = type;
      return request(type);
    };
  });
  await start(page);
  await page.getByRole("status").getByText("Sedentary").waitFor();
  assert.equal(await page.getAttribute("body", "data-wake-lock"), "screen");
});

scenario("no sensor, and a denied one, get plain messages", async (context) => {
  const page = await open(context, site.url, null);
  await press(page, "Start");
  await see(page, "This device has no motion sensor");
  await context.grantPermissions([]); // Chromium then denies every other one.
  await press(page, "Start");
  await see(page, "Motion access was denied");
});

for (const sign of ["android", "ios"]) {
  scenario(
    `the screen and the history agree with Python: ${sign}`,
    async (context) => {
      const probe = await serve("probe", "--model", `${VECTORS}/probe.onnx`);
      try {
        const expected = vector<Record<string, Case>>("cases")[`probe model, 60 Hz, ${sign}`];
        const page = await open(context, probe.url);
        await addPerson(page, "Runner", "70");
        await go(page, "Live");
        await start(page);
        await move(page, expected.rows);
        const confidence = await page
          .getByRole("meter")
          .evaluate((meter: HTMLMeterElement) => meter.value);
        near(confidence, Math.max(...(expected.windows.probabilities.at(-1) ?? [])), 1e-4);
        await stop(page);
        const found = await totals(page);
        for (const [label, seconds] of Object.entries(expected.totals.seconds))
          near(found.seconds[label] ?? 0, seconds, 1e-6, label);
        near(found.met_seconds, expected.totals.met_seconds, 1e-3);
        await see(
          page,
          `Steps${Math.round(expected.totals.steps)}Net kcal${expected.totals.net_kcal.toFixed(1)}`,
        );
      } finally {
        await probe.stop();
      }
    },
    sign === "ios" ? { userAgent: IPHONE } : {},
  );
}

scenario("a brisk walk is moderate, and counts for the guideline", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await move(page, vector<number[][]>("brisk"));
  await see(page, "ModerateWalking");
  await stop(page);
  assert.ok((await totals(page)).seconds_by_intensity.moderate > 60);
  await go(page, "History");
  await see(page, "1 of 150 active minutes");
  await see(page, "1 moderate + 2 × 0 vigorous");
});

scenario("the history has the tracked time by activity too", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await move(page, bout("walking", 20));
  await stop(page);
  const found = await totals(page);
  near(sum(Object.values(found.seconds_by_activity)), trackedSeconds(found), 1e-6);
  await go(page, "History");
  const shown = await page.locator(".activities li span").allTextContents();
  const names = Object.keys(found.seconds_by_activity);
  assert.deepEqual(shown.map((name) => name.toLowerCase()).sort(), names.sort());
  assert.ok(names.length > 0);
});

scenario("hidden time is not tracked, also if the samples' clock sleeps", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await move(page, bout("walking", 10));
  await page.evaluate(() => virtual.setHidden(true));
  await move(page, bout("running", 20));
  await page.evaluate(() => virtual.setClock(580));
  await page.evaluate(() => virtual.setHidden(false));
  await see(page, "hidden for 10 min, which counts as not tracked");
  await move(page, bout("walking", 10));
  await stop(page);
  near(trackedSeconds(await totals(page)), 18, 0.01);
  near(notTrackedSeconds(await totals(page)), 602, 0.1);
  await see(page, "Not tracked 10 min");
});

scenario("days in the background are a pause, and add no time", async (context) => {
  const page = await open(context, site.url);
  await start(page);
  await move(page, bout("walking", 5));
  await page.evaluate(() => virtual.setHidden(true));
  for (let day = 0; day < 4; day++) {
    await page.evaluate(() => virtual.setClock(86_400));
    await wait(page, 2);
  }
  await page.evaluate(() => virtual.setHidden(false));
  await see(page, "Tracking paused while the page was hidden");
  await move(page, bout("walking", 5));
  await stop(page);
  near((await totals(page)).spanned_seconds, 10, 0.1);
});

scenario(
  "a killed tab and a reload lose under 10 s, and two tabs never count twice",
  async (context) => {
    const first = await open(context, site.url);
    const second = await open(context, site.url);
    await start(first);
    await press(second, "Start");
    await see(second, "Another tab of this app is tracking");
    await move(first, bout("walking", 30));
    await see(second, /Tracked2[7-9] s/);
    await kill(first);
    const third = await open(context, site.url);
    near(trackedSeconds(await totals(third)), 28, 1.5);
    assert.ok((await totals(third)).steps > 20 * 1.5);
    await start(third);
    await move(third, bout("walking", 10));
    await until("saved", async () => trackedSeconds(await totals(third)) > 34);
    await third.reload();
    await see(third, "Tracking stopped when the page was closed or reloaded");
    await see(third, /Tracked3[5-8] s/);
  },
);

scenario(
  "midnight splits the time, and a change of the clock neither adds nor loses any",
  async (context) => {
    const page = await open(context, site.url, "2026-03-10T23:59:50+01:00");
    const rows = bout("walking", 40);
    await start(page);
    await move(page, rows.slice(0, 1200));
    await page.evaluate(() => virtual.setClock(5 * 3600));
    await move(page, rows.slice(1200, 1800));
    await page.evaluate(() => virtual.setClock(-3 * 3600));
    await move(page, rows.slice(1800));
    await stop(page);
    const hours = await stored(page);
    assert.deepEqual(
      hours.map(({ hour }) => hour).filter((hour) => !/T0[14]/.test(hour)),
      ["2026-03-10T23", "2026-03-11T00", "2026-03-11T02", "2026-03-11T05"],
    );
    near(trackedSeconds(hours[0]), 10, 0.05);
    near(trackedSeconds(await totals(page)), 39, 0.01);
    near((await totals(page)).spanned_seconds, 40, 0.1);
    await see(page, "Tracked29 s");
    await go(page, "History");
    await press(page, "Previous day");
    await see(page, "Tracked10 s");
    for (const [unit, name] of [
      ["Week", /9.+15 Mar 2026/],
      ["Month", "March 2026"],
      ["Year", /^2026$/],
    ] as const) {
      await page.getByLabel(unit, { exact: true }).check();
      await page.getByRole("heading", { name }).waitFor();
      await see(page, "Tracked39 s");
    }
  },
);

scenario("full storage is said, and nothing is lost once there is room", async (context) => {
  const devtools = await context.newCDPSession(await context.newPage());
  const origin = new URL(site.url).origin;
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1e6 });
  const page = await open(context, site.url);
  await see(page, "it will not open offline");
  await start(page);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  // Chromium looks at the quota again only for a write that outgrows the room that it last saw.
  await page.evaluate(
    () =>
      new Promise<void>((done) => {
        const opening = indexedDB.open("ballast");
        opening.onupgradeneeded = () =>
          opening.result.createObjectStore("bytes").put(
            Uint32Array.from({ length: 1e6 }, () => Math.random() * 2 ** 32),
            0,
          );
        opening.onerror = () => done();
      }),
  );
  await move(page, bout("walking", 10));
  await see(page, "storage is full");
  await stop(page);
  assert.equal(trackedSeconds(await totals(page)), 0);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin });
  await page.getByText("storage is full").waitFor({ state: "hidden" });
  near(trackedSeconds(await totals(page)), 9, 0.01);
});

scenario("the reminder comes after long sitting, and a walk puts it off", async (context) => {
  const page = await open(context, site.url);
  const sit = (minutes: number) =>
    move(
      page,
      Array.from({ length: minutes * 600 }, (_, index) => [index / 10, 0, 0, 9.8, 0, 0, 0]),
    );
  await page.getByLabel("Remind me to move").selectOption("20");
  await start(page);
  await sit(3);
  await move(page, bout("walking", 30));
  await sit(19);
  assert.equal(await page.getByText("Time to move").count(), 0);
  await sit(2);
  await see(page, "You have been still for 20 min");
});

scenario(
  "the simulated signal is called so, and stays out of a person's history",
  async (context) => {
    const page = await open(context, site.url);
    await chooseSensor(page, /^Simulated/);
    await go(page, "Live");
    await start(page);
    await wait(page, 60);
    await see(page, "Simulated ·");
    await stop(page);
    assert.deepEqual(
      (await stored(page)).map(({ profile }) => profile),
      ["demo"],
    );
    const { seconds, steps } = await totals(page);
    assert.ok(seconds.sedentary > 10 && Object.keys(seconds).length > 1 && steps > 50);
  },
);

scenario(
  "it is installable, asks nothing once loaded, and keeps history offline and through an update",
  async (context) => {
    const own = await serve("updated");
    try {
      const page = await open(context, own.url);
      await page.waitForFunction(() => navigator.serviceWorker.controller);
      const { installabilityErrors } = await (await context.newCDPSession(page)).send(
        "Page.getInstallabilityErrors",
      );
      assert.deepEqual(
        installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"),
        [],
      );
      const requests: string[] = [];
      context.on(
        "request",
        (request) => /icon|manifest/.test(request.url()) || requests.push(request.url()),
      );
      await start(page);
      await move(page, bout("walking", 10));
      await stop(page);
      for (const screen of ["History", "Record", "Sensors", "Profiles", "Live"])
        await go(page, screen);
      assert.deepEqual(requests, []);

      harlab(["app", own.folder, "--model", `${VECTORS}/fused.onnx`]);
      await page.reload();
      await Promise.all([page.waitForEvent("load"), press(page, "Update")]);
      await see(page, "Lying back");
      await see(page, "Tracked9 s");
    } finally {
      await own.stop();
    }
    const offline = await open(context, own.url);
    await see(offline, "Tracked9 s");
    await chooseSensor(offline, /^Simulated/);
    await go(offline, "Live");
    await start(offline);
    await wait(offline, 5);
    await see(offline, "Breathing:");
  },
);

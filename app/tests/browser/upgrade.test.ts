/** What a released app stored opens whole in today's. */

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { BrowserContext, Page } from "playwright-core";
import { trackedSeconds } from "../../src/history/totals.ts";
import {
  addPerson,
  go,
  move,
  open,
  saved,
  scratch,
  see,
  serve,
  serveWith,
  start,
  stop,
  stored,
  totals,
  until,
  wait,
} from "./harness.ts";
import { bout, scenario, site } from "./suite.ts";

type Site = Awaited<ReturnType<typeof serve>>;

/** Each one's commit, and a row of the history that it stores. Their formats are 1, 2 and 3. */
const RELEASES = {
  f1380e1: "(by kind)",
  "5062618": "(by kind)",
  d870cb0: /Moderate [1-9] s/,
};

const read = (page: Page, ...stores: string[]) =>
  Promise.all(stores.map((store) => stored<unknown>(page, store)));
const everything = (page: Page) => read(page, "hours", "recordings", "chunks");
/** A backup holds only one profile, and no choices. */
const settings = (page: Page) => read(page, "profiles", "choices");

async function fill(page: Page) {
  await addPerson(page, "P1", "70");
  await go(page, "Record");
  await start(page, "Start recording");
  await wait(page, 5);
  await move(page, bout("walking", 4));
  await stop(page);
  await go(page, "Live");
  await start(page);
  await move(page, bout("walking", 10));
  await stop(page);
}

async function assertShown(page: Page, row: string | RegExp) {
  await go(page, "Profiles");
  await see(page, "70 kg");
  await page.getByRole("radio", { name: "P1" }).check();
  await go(page, "History");
  await see(page, "Tracked9 s");
  await see(page, row);
  await go(page, "Record");
  await see(page, /Walking · [34] s/);
}

/** A scenario that begins with the release's own site. */
function afterRelease(
  release: string,
  name: string,
  steps: (context: BrowserContext, released: Site) => Promise<void>,
) {
  const archive = spawnSync("git", ["archive", release, "app", "src"], {
    cwd: join(import.meta.dirname, "../../.."),
    maxBuffer: 2 ** 28,
  });
  if (archive.status !== 0) {
    const lack = `this copy lacks the history back to ${release}`;
    test(name, { skip: !process.env.CI && lack }, () => assert.fail(lack));
    return;
  }
  scenario(
    name,
    async (context) => {
      const code = join(scratch, `code of ${release}`);
      mkdirSync(code, { recursive: true });
      execFileSync("tar", ["-x"], { cwd: code, input: archive.stdout });
      const released = await serveWith({ PYTHONPATH: join(code, "src") }, "released");
      await steps(context, released).finally(released.stop);
    },
    { serviceWorkers: "block" },
  );
}

/** A database belongs to an address, so today's app takes the same port. */
async function upgrade(context: BrowserContext, released: Site, now?: string) {
  await released.stop();
  const todays = await serve("upgraded", "--port", new URL(released.url).port);
  return open(context, todays.url, now).finally(todays.stop);
}

for (const [release, row] of Object.entries(RELEASES)) {
  const name = `the database and a backup of ${release} open whole`;
  afterRelease(release, name, async (context, released) => {
    const old = await open(context, released.url);
    await fill(old);
    await go(old, "Profiles");
    const [backup, before] = [await saved(old, "Export P1"), await everything(old)];
    const chosen = await settings(old);
    assert.ok([...before, ...chosen].every((records) => records.length));
    await old.close();

    const upgraded = await upgrade(context, released);
    assert.deepEqual(await settings(upgraded), chosen);
    const elsewhere = await open(context, site.url);
    await go(elsewhere, "Profiles");
    await elsewhere.getByLabel("Import").setInputFiles(backup);
    await see(elsewhere, "Imported P1");
    for (const page of [upgraded, elsewhere]) {
      await assertShown(page, row);
      assert.deepEqual(await everything(page), before);
    }
  });
}

afterRelease("d870cb0", "walks that 1.1.0 left without Stop show well", async (context, old) => {
  // At the second visit, that release stores the two days between as not tracked.
  let before: unknown[] = [];
  for (const [index, day] of ["10", "12"].entries()) {
    const page = await open(context, old.url, `2026-03-${day}T10:00+01:00`);
    await start(page);
    await move(page, bout("walking", 10));
    await until("saved", async () => trackedSeconds(await totals(page)) > 9 * index + 5);
    before = await stored(page);
    await page.close();
  }
  assert.ok(before.length > 48);

  const page = await upgrade(context, old, "2026-03-13T10:00+01:00");
  await see(page, "Tracking stopped when the page was closed or reloaded, Thu 10:00.");
  assert.equal((await stored(page)).length, before.length);
  await go(page, "History");
  await page.getByLabel("Week", { exact: true }).check();
  await see(page, /Tracked1[2-8] s/);
  assert.equal(await page.getByText("Not tracked").count(), 0);
});

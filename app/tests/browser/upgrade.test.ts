/** What a released app stored opens whole in today's. */

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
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
  wait,
} from "./harness.ts";
import { bout, scenario, site } from "./suite.ts";

/** Each one's commit, and a row of the history that it stores. Their formats are 1, 2 and 3. */
const RELEASES = {
  f1380e1: "(by kind)",
  "5062618": "(by kind)",
  d870cb0: /Moderate [1-9] s/,
};

const everything = (page: Page) =>
  Promise.all(["hours", "recordings", "chunks"].map((store) => stored<unknown>(page, store)));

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

for (const [release, row] of Object.entries(RELEASES)) {
  const archive = spawnSync("git", ["archive", release, "app", "src"], {
    cwd: join(import.meta.dirname, "../../.."),
    maxBuffer: 2 ** 28,
  });
  if (archive.status !== 0) {
    const lack = `this copy lacks the history back to ${release}`;
    test("the upgrade", { skip: !process.env.CI && lack }, () => assert.fail(lack));
    continue;
  }
  scenario(
    `the database and a backup of ${release} open whole`,
    async (context) => {
      const code = join(scratch, `code of ${release}`);
      mkdirSync(code);
      execFileSync("tar", ["-x"], { cwd: code, input: archive.stdout });
      const released = await serveWith({ PYTHONPATH: join(code, "src") }, "released");
      const old = await open(context, released.url);
      await fill(old);
      await go(old, "Profiles");
      const [backup, before] = [await saved(old, "Export P1"), await everything(old)];
      assert.ok(before.every((records) => records.length));
      await Promise.all([old.close(), released.stop()]);

      // A database belongs to an address, so today's app takes the same port.
      const todays = await serve("upgraded", "--port", new URL(released.url).port);
      const upgraded = await open(context, todays.url).finally(todays.stop);
      const elsewhere = await open(context, site.url);
      await go(elsewhere, "Profiles");
      await elsewhere.getByLabel("Import").setInputFiles(backup);
      await see(elsewhere, "Imported P1");
      for (const page of [upgraded, elsewhere]) {
        await assertShown(page, row);
        assert.deepEqual(await everything(page), before);
      }
    },
    { serviceWorkers: "block" },
  );
}

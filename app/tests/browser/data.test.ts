import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import type { Page } from "playwright-core";
import { trackedSeconds } from "../../src/history/totals.ts";
import type { Recording } from "../../src/storage/schema.ts";
import { harlab, near } from "../fixtures.ts";
import {
  addPerson,
  chooseSensor,
  go,
  move,
  open,
  press,
  saved,
  scratch,
  see,
  serve,
  start,
  stop,
  stored,
  totals,
  unlock,
  until,
  upload,
  wait,
} from "./harness.ts";
import { bout, scenario, site } from "./suite.ts";

const MARKUP = '<img src=x onerror="alert(1)">, é';

async function record(page: Page, activity: string, rows: number[][]) {
  await page.getByLabel("Activity").selectOption(activity);
  await start(page, "Start recording");
  await see(page, "Get ready");
  await wait(page, 5);
  await move(page, rows);
  await stop(page);
}

scenario(
  "the whole loop: record, fine-tune on the files, build with that model, classify",
  async (context) => {
    const page = await open(context, site.url);
    for (const [index, name] of ["=Gyro", MARKUP].entries()) {
      await addPerson(page, name);
      await go(page, "Record");
      await page.getByLabel("Placement").selectOption(index ? "waist" : "back_pocket");
      for (const activity of ["sitting", "running"])
        await record(page, activity, bout(activity, 20, index + 1));
    }
    const workspace = join(scratch, "workspace");
    harlab(["init", workspace]);
    for (const [name, content] of Object.entries(
      unzipSync(readFileSync(await saved(page, "Save all as a data set"))),
    )) {
      mkdirSync(dirname(join(workspace, name)), { recursive: true });
      writeFileSync(join(workspace, name), content);
    }
    writeFileSync(
      join(workspace, "conf/task/pace.yaml"),
      "name: pace\nclasses: {calm: [sitting], hurried: [running]}\n",
    );
    const output = harlab(
      [
        "train",
        "experiment=fine_tune",
        "dataset=[app]",
        "task=pace",
        "model.windows_per_epoch=640",
        "model.from_nothing.epochs=1",
      ],
      workspace,
    );
    const model = join(
      workspace,
      output.match(/^fine_tuned: (sweeps\S+)/m)?.[1] ?? assert.fail(output),
    );
    const scores = readFileSync(join(model, "../../../per_placement.csv"), "utf8");
    assert.match(scores, /back_pocket|waist/);

    const trained = await serve("trained", "--model", model);
    const stranger = await open(context, trained.url).finally(trained.stop);
    await start(stranger);
    for (const [activity, shown] of [
      ["running", "Hurried"],
      ["sitting", "Calm"],
    ]) {
      await move(stranger, bout(activity, 15, 4));
      await stranger.getByRole("status").getByText(shown).waitFor();
    }
  },
);

scenario("a recording ends by itself, and replays as harlab predict reads it", async (context) => {
  const page = await open(context, site.url);
  await go(page, "Record");
  await page.getByLabel("Length").selectOption("30");
  await start(page, "Start recording");
  await move(page, bout("walking", 40));
  const file = await saved(page, /^Save Walking/);
  const predicted = JSON.parse(harlab(["predict", file, "--json"]));
  assert.match(predicted.recordings[0].start, /^2026-03-10T10:00:05.*\+01:00$/);
  near(predicted.recordings[0].duration_seconds, 30, 0.1);

  await chooseSensor(page, /^Replay/);
  const text = readFileSync(file, "utf8");
  await upload(page, "Choose file", "other.csv", "a,b\n1,2\n");
  await see(page, "other.csv cannot be replayed. It is not a recording");
  await upload(page, "Choose file", "cut.csv", text.slice(0, text.indexOf("\n") + 50));
  await see(page, "cut.csv cannot be replayed");
  await upload(page, "Choose file", "windows.csv", `\ufeff${text.replaceAll("\n", "\r\n")}`);
  await see(page, "Ready to start");
  await go(page, "Live");
  await start(page);
  await wait(page, 32);
  await see(page, "The replay has ended");
  const found = await totals(page);
  for (const [label, seconds] of Object.entries<number>(predicted.seconds))
    near(found.seconds_by_intensity[label] ?? 0, seconds, 0.01, label);
  near(found.steps, predicted.steps, 1);
});

scenario("a recording outlives a reload, and stops when the page is hidden", async (context) => {
  const page = await open(context, site.url);
  const lengths = async () =>
    (await stored<Recording>(page, "recordings")).map(({ seconds }) => Math.round(seconds)).sort();
  await go(page, "Record");
  await start(page, "Start recording");
  await move(page, bout("walking", 12));
  await until("saved", async () => (await lengths())[0] >= 6);
  await page.reload();
  await see(page, "Recording stopped when the page was closed or reloaded");
  await see(page, /Walking · [67] s/);
  await start(page, "Start recording");
  await move(page, bout("walking", 14));
  await page.evaluate(() => virtual.setHidden(true));
  await see(page, "Recording stopped, because a hidden page");
  assert.equal((await lengths())[1], 9);
});

scenario(
  "profiles stay apart, keep names as text, and survive export, erasing and import",
  async (context) => {
    const page = await open(context, site.url);
    await addPerson(page, MARKUP, "70,5");
    await go(page, "Record");
    await record(page, "sitting", bout("sitting", 4));
    await go(page, "Live");
    await start(page);
    await move(page, bout("walking", 10));
    await go(page, "Profiles");
    await press(page, "Erase everything");
    await see(page, "Stop tracking first");
    await go(page, "Live");
    await stop(page);
    await go(page, "History");
    await see(page, "Tracked9 s");
    await page.getByLabel("Person").selectOption({ label: "Me" });
    await see(page, "Nothing was tracked");
    assert.equal(await page.locator("img").count(), 0);

    const everything = () =>
      Promise.all(["hours", "recordings", "chunks"].map((store) => stored(page, store)));
    const before = await everything();
    await go(page, "Profiles");
    const text = readFileSync(await saved(page, `Export ${MARKUP}`), "utf8");
    await press(page, `Erase ${MARKUP}`);
    await page.getByRole("radio", { name: MARKUP }).waitFor({ state: "detached" });
    for (const [bad, cause] of [
      [text.slice(0, -20), "cut short"],
      ["[]", "not a profile that this app exported"],
      [text.replace('"format_version":3', '"format_version":4'), "format 4"],
      [text.replace('"steps":', '"steps":-1,"was":'), "hours.0.steps is missing or wrong"],
      [text.replace('"weight_kg":70.5', '"weight_kg":1.75'), "weight must be from 10 to 400 kg"],
    ]) {
      await upload(page, "Import", "bad.json", bad);
      await see(page, new RegExp(`Nothing was imported from bad.json.*${cause}`));
    }
    assert.deepEqual(await everything(), [[], [], []]);
    for (const _ of ["once", "twice"]) {
      await upload(page, "Import", "good.json", text);
      await see(page, `Imported ${MARKUP}`);
      await press(page, "Dismiss");
      assert.deepEqual(await everything(), before);
    }
    await see(page, "70.5 kg");
    assert.ok(await page.getByRole("radio", { name: MARKUP }).isChecked());
    await press(page, "Erase everything");
    await until("erased", async () => trackedSeconds(await totals(page)) === 0);
  },
);

scenario("history of a later format is left alone", async (context) => {
  const page = await open(context, site.url);
  await page.evaluate(() =>
    new Promise((done) => indexedDB.open("harlab", 4).addEventListener("success", done)).then(
      () => {},
    ),
  );
  await page.reload();
  await see(page, "A newer version of the app has saved the history");
});

for (const colorScheme of ["light", "dark"] as const) {
  scenario(
    `every screen passes axe, fits 320 px and starts by keyboard: ${colorScheme}`,
    async (context) => {
      const page = await open(context, site.url);
      await page.evaluate(
        readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"),
      );
      const check = async () => {
        assert.deepEqual(
          await page.evaluate(
            "axe.run().then((found) => found.violations.map((each) => each.id + each.nodes[0].html))",
          ),
          [],
        );
        assert.ok(
          await page.locator("main").evaluate((main) => main.scrollWidth <= main.clientWidth),
        );
      };
      await go(page, "Record");
      await record(page, "sitting", bout("sitting", 4));
      await go(page, "Live");
      await until("Start has the focus", async () => {
        await page.keyboard.press("Tab");
        return page.evaluate(() => document.activeElement?.textContent === "Start");
      });
      await page.keyboard.press("Enter");
      await page.getByRole("button", { name: "Stop" }).waitFor();
      await move(page, bout("walking", 10));
      await press(page, "Lock for the pocket");
      await unlock(page);
      for (const screen of ["Live", "History", "Record", "Sensors", "Profiles"]) {
        await go(page, screen);
        await check();
      }
      await press(page, "Add a person");
      await press(page, "Save");
      await see(page, "Give a name");
      await check();
    },
    { colorScheme, viewport: { width: 320, height: 640 } },
  );
}

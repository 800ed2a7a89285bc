/** Sites from the real `harlab app --serve`, in a real Chromium. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import {
  type BrowserContext,
  type BrowserContextOptions,
  chromium,
  type Page,
} from "playwright-core";
import { addUp } from "../../src/history/totals.ts";
import type { Hour } from "../../src/storage/schema.ts";

// Only a failing test waits this long.
const PATIENCE_MILLISECONDS = 60_000;

declare global {
  var virtual: {
    realNow(): number;
    wait(seconds: number): Promise<void>;
    move(rows: number[][]): Promise<void>;
    setClock(seconds: number): void;
    setHidden(isHidden: boolean): void;
  };
}

export const scratch = mkdtempSync(join(tmpdir(), "harlab app "));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const serve = (name: string, ...options: string[]) => serveWith({}, name, ...options);

export async function serveWith(env: NodeJS.ProcessEnv, name: string, ...options: string[]) {
  const folder = join(scratch, name);
  const server = spawn("harlab", ["app", folder, "--serve", "--port", "0", ...options], {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.on("exit", () => server.kill());
  const [output] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const url = `${output}`.match(/http:\S+/)?.[0];
  assert.ok(url, "harlab app did not start");
  return { folder, url, stop: () => server.kill() && once(server, "exit") };
}

export function launchOptions() {
  const name = process.env.CHROMIUM ?? "chromium";
  const executablePath = process.env.PATH?.split(delimiter)
    .map((folder) => resolve(folder, name))
    .find(existsSync);
  assert.ok(executablePath, `${name} is not on PATH; install it, or name a browser in CHROMIUM`);
  return {
    executablePath,
    args: ["--enable-features=WebBluetooth", "--disable-gpu", "--disable-quic"],
  };
}

export const launch = () => chromium.launch(launchOptions());

export const IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15";

export const PHONE: BrowserContextOptions = {
  viewport: { width: 390, height: 844 },
  locale: "en-GB",
  timezoneId: "Europe/Berlin",
};

/** With `start`, the page has a virtual clock that begins then, and a virtual sensor. */
export async function open(
  context: BrowserContext,
  url: string,
  start: string | null = "2026-03-10T10:00+01:00",
) {
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  page.on("dialog", (dialog) => dialog.accept());
  // tsx wraps the functions that tests send to the page in this.
  await page.addInitScript("globalThis.__name = (named) => named");
  if (start) {
    const script = readFileSync(join(import.meta.dirname, "virtual-phone.js"), "utf8");
    await page.addInitScript(`globalThis.startMoment = ${Date.parse(start)};${script}`);
  }
  await page.goto(url);
  await page.locator("nav").waitFor();
  return page;
}

export const button = (page: Page, name: string | RegExp) =>
  page.getByRole("button", { name, exact: true });
export const press = (page: Page, name: string | RegExp) => button(page, name).click();
export const see = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
export const wait = (page: Page, seconds: number) =>
  page.evaluate((each) => virtual.wait(each), seconds);
// As text, which Playwright sends many times faster than arrays.
export const move = (page: Page, rows: number[][]) =>
  page.evaluate((text) => virtual.move(JSON.parse(text)), JSON.stringify(rows));

export async function go(page: Page, name: string) {
  await page.locator("nav").getByRole("link", { name }).click();
  await page.getByRole("heading", { name, exact: true }).waitFor();
}

export async function start(page: Page, name = "Start") {
  await press(page, name);
  await page.getByRole("button", { name: "Stop" }).waitFor();
}

export async function stop(page: Page) {
  await press(page, "Stop");
  await page.getByRole("button", { name: "Start" }).waitFor();
}

export async function chooseSensor(page: Page, name: RegExp) {
  await go(page, "Sensors");
  await page.getByRole("radio", { name }).check();
}

export async function addPerson(page: Page, name: string, weight?: string) {
  await go(page, "Profiles");
  await press(page, "Add a person");
  await page.getByLabel("Name").fill(name);
  if (weight) await page.getByLabel("Weight").fill(weight);
  // Releases up to 1.0.0 ask for more.
  if (weight && (await page.getByLabel("Height").count())) {
    await page.getByLabel("Height").fill("175");
    await page.getByLabel("Age").fill("25");
    await page.getByLabel("Male", { exact: true }).check();
  }
  await press(page, "Save");
  await page.getByRole("radio", { name }).check();
}

export async function kill(page: Page) {
  const devtools = await page.context().newCDPSession(page);
  await Promise.all([page.waitForEvent("crash"), void devtools.send("Page.crash").catch(() => {})]);
}

export async function unlock(page: Page) {
  await page.getByRole("slider").waitFor();
  for (let step = 0; step < 20; step++) await page.keyboard.press("ArrowRight");
}

export const upload = (page: Page, label: string, name: string, text: string) =>
  page.getByLabel(label).setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

/** Import a backup of version 3, with these records. */
export async function importPerson(page: Page, name: string, records: object = {}) {
  const profile = { id: name, name, body: null, reminder_minutes: 0 };
  const empty = { format: "harlab-app-profile", format_version: 3, profile };
  const backup = { ...empty, hours: [], recordings: [], chunks: [], ...records };
  await go(page, "Profiles");
  await upload(page, "Import", "backup.json", JSON.stringify(backup));
  await see(page, `Imported ${name}`);
}

export async function saved(page: Page, button: string | RegExp) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  const path = join(scratch, download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export function stored<Item = Hour>(page: Page, store = "hours") {
  return page.evaluate(
    (name) =>
      new Promise<Item[]>((done) => {
        const opening = indexedDB.open("harlab");
        opening.onsuccess = () => {
          const reading = opening.result.transaction(name).objectStore(name).getAll();
          reading.onsuccess = () => done(reading.result);
          opening.result.close();
        };
      }),
    store,
  );
}

export const totals = async (page: Page) => addUp(await stored(page));

export async function until(what: string, holds: () => boolean | Promise<boolean>) {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (!(await holds())) {
    assert.ok(Date.now() < deadline, `never: ${what}`);
    await setTimeout(50);
  }
}

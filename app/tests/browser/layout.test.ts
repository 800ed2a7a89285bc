import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { vector } from "../fixtures.ts";
import { go, move, open, press, see, start } from "./harness.ts";
import { scenario, site } from "./suite.ts";

async function assertInView(page: Page, text: string) {
  const sum = await page.getByText(text).boundingBox();
  const dock = await page.locator(".dock").boundingBox();
  assert.ok(sum && dock && sum.y + sum.height < dock.y, `${text} is below the fold`);
}

/** The words that break in two, or stick out of their control or the screen. */
function damagedWords(): string[] {
  const damaged = [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node = texts.nextNode(); node; node = texts.nextNode()) {
    const parent = node.parentElement;
    if (!parent || parent.closest(".unseen, .badge, code, option, details li")) continue;
    const room = (parent.closest("label, button, nav a") ?? document.body).getBoundingClientRect();
    for (const { 0: word, index } of `${node.textContent}`.matchAll(/\w+/g)) {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      const [box, second] = range.getClientRects();
      if (box && (second || box.left < room.left - 1 || box.right > room.right + 1))
        damaged.push(word);
    }
  }
  return damaged;
}

scenario(
  "on a small phone the week's sum is in view, and big text keeps its words whole",
  async (context) => {
    const page = await open(context, site.url);
    await see(page, "See how you move");
    await assertInView(page, "0 moderate + 2 × 0 vigorous = 0");
    await page.evaluate("navigator.wakeLock.request = () => Promise.reject(new Error()); 0");
    await start(page);
    await move(page, vector<number[][]>("brisk"));
    await see(page, "will not keep the screen on");
    for (const screen of ["Live", "History"]) {
      await go(page, screen);
      await assertInView(page, "1 moderate + 2 × 0 vigorous = 1");
      await see(page, "Net kcal are an estimate of the energy spent above resting");
    }
    // Some browsers enlarge the text, and others zoom, which narrows the page.
    for (const [width, size] of [
      [360, "130%"],
      [360, "200%"],
      [240, "100%"],
    ] as const) {
      await page.setViewportSize({ width, height: 640 });
      await page.evaluate(`document.documentElement.style.fontSize = "${size}"`);
      for (const screen of ["Live", "History", "Record", "Sensors", "Profiles"]) {
        await go(page, screen);
        assert.deepEqual(await page.evaluate(damagedWords), [], `${screen}, ${width} px, ${size}`);
      }
    }
    await page.evaluate('document.documentElement.style.fontSize = "200%"');
    await go(page, "Live");
    await press(page, "Lock for the pocket");
    const slider = (await page.getByRole("slider").boundingBox()) ?? assert.fail("no slider");
    assert.ok(slider.y + slider.height < 640, "the slider is out of reach");
  },
  { viewport: { width: 360, height: 640 } },
);

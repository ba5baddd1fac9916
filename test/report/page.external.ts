// Needs Chromium.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, test } from "vitest";
import { report } from "../../src/index.js";
import { requireProgram } from "../support/programs.js";
import { EITC, LABEL, singlesFit, TWO_REFORMS, youngWivesFit } from "../support/reports.js";
import { folderWith } from "../support/studies.js";

const browser = await chromium.launch({
  executablePath: requireProgram("chromium", "chromium-browser", "google-chrome"),
});
afterAll(() => browser.close());

async function opened({ html }) {
  const path = join(folderWith(), "report.html");
  writeFileSync(path, html);
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const events = [];
  page.on("request", (request) => events.push(request.url()));
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  await page.goto(pathToFileURL(path).href);
  expect(events).toEqual([pathToFileURL(path).href]);
  return page;
}

async function expectNoOverflow(page) {
  for (const [width, media] of [
    [1200, "screen"],
    [360, "screen"],
    [670, "print"],
  ]) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ media });
    expect(await page.evaluate("document.documentElement.scrollWidth"), `${media} at ${width}`).toBe(width);
    const cutOff = await page.locator("svg text").evaluateAll((texts) =>
      texts.flatMap((text) => {
        const [own, frame] = [text, text.closest("svg")].map((element) => element.getBoundingClientRect());
        return own.left < frame.left - 1 || own.right > frame.right + 1 ? [text.textContent] : [];
      }),
    );
    expect(cutOff).toEqual([]);
  }
}

test("the page asks for nothing, overflows nowhere, and keeps labels as text", async () => {
  const page = await opened(await report(await youngWivesFit(), { reform: TWO_REFORMS, intervals: 10 }));
  expect(await page.locator("b, script").count()).toBe(0);
  expect(await page.locator("h2").first().textContent()).toBe(`1. ${LABEL}`);
  expect(await page.locator("svg text").allTextContents()).toEqual(expect.arrayContaining([`1. ${LABEL}`, "2. =1+1"]));
  await expectNoOverflow(page);
});

test("a population's whole answer is on the first screen", async () => {
  const page = await opened(await report(await singlesFit(1100), { reform: EITC, calibrate: true }));
  const { y, height } = await page.locator(".answer").boundingBox();
  expect(y + height).toBeLessThan(800);
  await expectNoOverflow(page);
});

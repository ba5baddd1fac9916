// The explorer as its users meet it: the command, and the page in Chromium.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { saveFit } from "../../src/fits/fit-file.js";
import { estimate } from "../../src/study/estimate.js";
import { findProgram } from "../support/programs.js";
import { folderWith, inProject, laborlab, PSID } from "../support/studies.js";

const LABEL = `<img src=x> & "</title><script>`;
const TAX = {
  title: LABEL,
  parameters: { rate: 0.25, grant: 0 },
  rules: { tax: "rate * earnings", benefits: "grant * (1 + youngkids)" },
};
const SPEC = {
  model: "job-choice",
  data: { file: PSID, where: "hours > 0 and age < 40" },
  workers: { wife: { hours: "hours", wage: "wage", offers: { points: [0, 500, 1000, 1500, 2000, 2500] } } },
  nonlabor_income: "hhours * hwage",
  tax_system: TAX,
  utility: "a * log(consumption) + b * wife.hours / 1000",
  parameters: { a: 1, b: 0 },
};

test("a slider gives the figures that simulate prints for the saved tax file", async () => {
  const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");
  expect(executablePath, "Chromium must be on the PATH").toBeDefined();
  const cwd = folderWith({ "tax.yaml": JSON.stringify(TAX) });
  saveFit(await estimate(SPEC), join(cwd, "fit.json"));
  const args = [inProject("dist/cli/main.js"), "explore", "fit.json", "--reform", "tax.yaml", "--no-open"];
  const explorer = spawn(process.execPath, args, { cwd });
  onTestFinished(() => void explorer.kill());
  const { value: url } = await createInterface(explorer.stdout)[Symbol.asyncIterator]().next();

  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  page.setDefaultTimeout(120_000);
  const events = [];
  page.on("request", (request) => new URL(request.url()).origin === new URL(url).origin || events.push(request.url()));
  page.on("pageerror", (error) => events.push(error.message));
  const settled = () => page.locator("#results[aria-busy=false]").waitFor();
  const tiles = () => page.locator("#tiles").innerText();
  const box = (name) => page.getByRole("spinbutton", { name, exact: true });
  async function download(button) {
    const [file] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: button }).click(),
    ]);
    await file.saveAs(join(cwd, file.suggestedFilename()));
    return file.suggestedFilename();
  }
  await page.goto(url);
  await settled();

  // Users' text stays text.
  expect(await page.locator("h1").textContent()).toBe(LABEL);
  expect(await page.locator("body img, body script").count()).toBe(0);

  // Each key is a move that cancels the one before.
  await page.getByLabel("Hold revenue fixed by").selectOption("grant");
  await page.getByRole("slider", { name: "rate, slider" }).focus();
  for (let n = 0; n < 10; n++) await page.keyboard.press("ArrowRight");
  await settled();
  expect(await box("rate").inputValue()).toBe("0.3");

  const { stdout } = laborlab(["simulate", "fit.json", "--reform", await download("Save tax file")], cwd);
  const printed = (label) =>
    stdout
      .split("\n")
      .find((line) => line.startsWith(`${label}  `))
      .slice(label.length)
      .trim()
      .split(/ +/)
      .filter((cell) => !cell.endsWith("%"));
  const shown = async (label) => {
    const row = page.locator("#grids tr", { has: page.getByRole("rowheader", { name: label, exact: true }) });
    return (await row.locator("td").allTextContents()).flatMap((cell) => (cell ? cell.split(" to ") : []));
  };
  for (const label of ["Hours, wife", "Earnings", "Net tax", "Equivalent variation", "Gini", "Poverty rate (%)"]) {
    expect(printed(label).length).toBeGreaterThanOrEqual(3);
    expect((await shown(label)).slice(0, printed(label).length)).toEqual(printed(label));
  }
  expect(await shown("Net tax, behavioral")).toEqual(printed("  behavioral"));
  const [winners, low, high] = printed("Winners (%)");
  expect(await tiles()).toContain(`Winners\n${winners}%\n95%: ${low}% to ${high}%`);
  expect(stdout).toContain(`grant = ${await box("grant").inputValue()}`);

  // The address holds the reform, the pins and the household.
  const good = await tiles();
  await page.getByRole("button", { name: "Pin to compare" }).click();
  await box("youngkids").fill("3");
  await page.keyboard.press("Enter");
  await page.waitForURL(/pin=.*youngkids=3/);
  await page.reload();
  await settled();
  expect(await tiles()).toBe(good);
  expect(await box("youngkids").inputValue()).toBe("3");
  await expect.poll(() => page.locator("#pins thead").innerText(), { timeout: 60_000 }).toMatch(/Pin 1\nrate = 0.3/);

  // An impossible setting shows its cause, and the figures stay.
  await box("rate").fill("30");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").getByText("Write a rate of 25% as 0.25").waitFor();
  expect(await tiles()).toBe(good);

  await page.getByRole("button", { name: "Do not search grant" }).click();
  await page.getByRole("button", { name: "Find the best values" }).click();
  const best = page.locator("#best tbody td").first();
  await best.waitFor();
  await settled();
  expect(Number(await box("rate").inputValue())).toBeCloseTo(Number(await best.textContent()), 2);
  expect(await page.getByRole("alert").count()).toBe(0);

  expect(readFileSync(join(cwd, await download("Save report")), "utf8")).toContain("changed: rate = 0.3,");
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(360);
  expect(events).toEqual([]);

  explorer.kill("SIGINT");
  expect(await once(explorer, "exit")).toEqual([0, null]);
});

// Remakes docs/images/explorer.png from the study in estimations/best-tax-1975. It needs a build, and Chromium on the PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { estimate, explore } from "../dist/index.js";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);
if (!executablePath) {
  console.error("Chromium is not on the PATH.");
  process.exit(2);
}

const fit = await estimate(inProject("estimations/best-tax-1975/couples.yaml"));
const explorer = await explore(fit, { reform: inProject("estimations/best-tax-1975/negative-income-tax.yaml") });
const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 1240, height: 1100 } });
  await page.goto(`${explorer.url}#set.rates.2.rate=0.5`);
  await page.locator("#results[aria-busy=false] #household-charts svg").first().waitFor();
  const { y, height } = await page.locator("#household-charts").boundingBox();
  await page.screenshot({
    path: inProject("docs/images/explorer.png"),
    fullPage: true,
    clip: { x: 0, y: 0, width: 1240, height: y + height + 4 },
  });
} finally {
  await browser.close();
  await explorer.close();
}

// Remakes docs/report.png from the page that `npm start` writes. It needs Chromium on the PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const report = new URL("../estimations/psid-1975/results/couples.report.html", import.meta.url);
const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);
if (!existsSync(report) || !executablePath) {
  console.error(executablePath ? "There is no report yet. Run npm start first." : "Chromium is not on the PATH.");
  process.exit(2);
}

const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 896, height: 800 } });
  await page.goto(report.href);
  // Down to the end of the first row of charts.
  const { y, height } = await page.locator("figure").first().boundingBox();
  await page.screenshot({
    path: fileURLToPath(new URL("../docs/report.png", import.meta.url)),
    fullPage: true,
    clip: { x: 0, y: 0, width: 896, height: y + height + 20 },
  });
} finally {
  await browser.close();
}

// Remakes docs/images/report.png from the page that `npm start` writes, or with the arguments PAGE and PICTURE another.
// It needs Chromium on the PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const [
  report = inProject("estimations/psid-1975/results/couples.report.html"),
  path = inProject("docs/images/report.png"),
] = process.argv.slice(2);
const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);
if (!existsSync(report) || !executablePath) {
  console.error(executablePath ? "There is no report yet. Run npm start first." : "Chromium is not on the PATH.");
  process.exit(2);
}

const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
  await page.goto(pathToFileURL(report).href);
  // Down to the end of the answer.
  const { y, height } = await page.locator(".answer").first().boundingBox();
  await page.screenshot({
    path,
    fullPage: true,
    clip: { x: 0, y: 0, width: 1000, height: y + height + 12 },
  });
} finally {
  await browser.close();
}

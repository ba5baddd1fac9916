// `npm start`: the PSID study from survey to report, as the commands that a user would type.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const STUDY = "estimations/psid-1975";
const FIT = `${STUDY}/results/couples.fit.json`;
const REFORM = ["--reform", `${STUDY}/taxes/flat.yaml`];

const COMMANDS = [
  ["estimate", `${STUDY}/couples.yaml`, "--out", FIT],
  ["simulate", FIT, ...REFORM],
  ["report", FIT, ...REFORM],
];

const cwd = fileURLToPath(new URL("..", import.meta.url));
for (const command of COMMANDS) {
  console.log(`\n$ laborlab ${command.join(" ")}\n`);
  const { status } = spawnSync(process.execPath, ["dist/cli/main.js", ...command], { cwd, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { estimate, loadFit } from "../../src/index.js";
import { builtFile } from "../../src/input/built-file.js";
import { TRAVEL_LOGIT } from "../support/long-work.js";
import { mockSlurm } from "../support/mock-slurm.js";
import { folderWith, inProject } from "../support/studies.js";

/** Runs Node under `ulimit -v`, in a folder with a spec. */
function limited(kilobytes, ...args) {
  const cwd = folderWith({ "spec.json": JSON.stringify(TRAVEL_LOGIT) });
  const command = ["-c", `ulimit -v ${kilobytes} && exec "$@"`, "sh", process.execPath, ...args];
  return { cwd, ...spawnSync("sh", command, { cwd, encoding: "utf8" }) };
}

const ESTIMATE = [inProject("dist/cli/main.js"), "estimate", "spec.json"];
const script = (body) => ["--input-type=module", "-e", body];

describe.runIf(process.platform === "linux")("under a limit on virtual memory", () => {
  it("bootstraps to the same bits, with more replicates than the limit has memories for", async () => {
    const { status, cwd } = limited(8_000_000, ...ESTIMATE, "--bootstrap", "80", "--threads", "2");
    expect(status).toBe(0);
    expect(loadFit(join(cwd, "spec.fit.json"))).toEqual(await estimate(TRAVEL_LOGIT, { bootstrap: 80 }));
  });

  it("runs Slurm's tasks", () => {
    const calls = mockSlurm();
    const { status } = limited(8_000_000, ...ESTIMATE, "--bootstrap", "3", "--slurm-tasks", "1");
    expect([status, calls().length]).toEqual([0, 1]);
  });

  it("starts only the workers that fit", () => {
    const { status, stdout } = limited(
      4_000_000,
      ...script(`
        import { connect } from "${builtFile("parallel/pool.js")}";
        console.log(connect("../test/parallel/chunk-task.mjs", {}, 63).ports.length);`),
    );
    expect([status, stdout]).toEqual([0, "2\n"]);
  });

  it("passes on the command's own exit code", () => {
    expect(limited(8_000_000, ...ESTIMATE, "--no-such-flag").status).toBe(2);
  });

  it("refuses a limit that is too low, in one line", () => {
    const { status, stderr } = limited(1_200_000, ...ESTIMATE);
    expect(stderr).toMatch(/^Virtual memory is limited to 1.2 GB \(ulimit -v 1200000\).*Raise the limit.*\n$/);
    expect(status).toBe(2);
  });

  it("works in the library, or names the flag with which it does", () => {
    const program = script(`
      import { estimate, InputError } from "${builtFile("index.js")}";
      console.log(await estimate("spec.json").then(() => "done", (error) => error instanceof InputError && error.message));`);
    expect(limited(8_000_000, ...program).stdout).toMatch(/^done|Start Node with --disable-wasm-trap-handler/);
    expect(limited(8_000_000, "--disable-wasm-trap-handler", ...program).stdout).toBe("done\n");
  });
});

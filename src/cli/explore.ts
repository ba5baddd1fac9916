import { spawn } from "node:child_process";
import type { Command } from "commander";
import type { ExploreOptions } from "../explorer/explore.js";
import { type AnalysisFlags, addReformOptions, analysisOptions } from "./analysis-options.js";
import { varyOption, wholeNumber } from "./options.js";
import { print, tell, warn } from "./terminal.js";

interface Flags extends AnalysisFlags, Omit<ExploreOptions, "intervals"> {
  readonly open: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

function openBrowser(url: string): void {
  const [program, ...args] = OPENERS[process.platform] ?? ["xdg-open"];
  const failed = (): void => tell("No browser could be started. Open the address above in one.");
  spawn(program, [...args, url], { stdio: "ignore", detached: true })
    .on("error", failed)
    .on("exit", (code) => code && failed())
    .unref();
}

function tellOfBug(error: unknown): void {
  tell("This is a bug in laborlab. Please report it, with the command and the lines below.");
  console.error(error);
}

async function run(fit: string, { open, ...flags }: Flags): Promise<void> {
  const { explore } = await import("../explorer/explore.js");
  const { url, warnings, close } = await explore(fit, { ...analysisOptions(flags), onError: tellOfBug });
  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  warn(warnings);
  print(`${url}\n`);
  tell("The explorer answers at that address, on this machine only. Press Ctrl-C to stop it.");
  if (open) openBrowser(url);
  await stopped;
  await close();
}

export function addExplore(program: Command): void {
  const command = program
    .command("explore")
    .description("open a page with a slider for each parameter of a tax")
    .argument("<fit>", "a fitted model")
    .option("--reform <tax>", "the tax file whose parameters get sliders (default: the baseline)")
    .addOption(varyOption("the ranges of some sliders"))
    .option("--port <n>", "the port on 127.0.0.1 (default: any free one)", wholeNumber(0))
    .option("--no-open", "print the address and start no browser");
  addReformOptions(command).action(run);
}

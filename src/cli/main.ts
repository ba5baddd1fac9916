#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError, UntrustworthyFitError } from "../input/errors.js";
import { VERSION } from "../input/version.js";
import { isAllocationFailure, outOfMemory } from "../parallel/address-space.js";
// Each command imports the library only when it runs, which keeps --help as quick as Node itself.
import { addAlternatives } from "./alternatives.js";
import { commandArguments } from "./arguments-from-stdin.js";
import { addBudget } from "./budget.js";
import { addClassProbabilities } from "./class-probabilities.js";
import { addCompareClasses } from "./compare-classes.js";
import { addCopyFit } from "./copy-fit.js";
import { addDescribe } from "./describe.js";
import { addElasticities } from "./elasticities.js";
import { addEstimate } from "./estimate.js";
import { addEvidence } from "./evidence.js";
import { addExample } from "./example.js";
import { addExplore } from "./explore.js";
import { addIncentives } from "./incentives.js";
import { addInit } from "./init.js";
import { addLifecycle } from "./lifecycle.js";
import { addOptimize } from "./optimize.js";
import { relaunchIfMemoryIsLimited } from "./relaunch.js";
import { addReport } from "./report.js";
import { addSimulate } from "./simulate.js";
import { addSynthesize } from "./synthesize.js";
import { addTable } from "./table.js";
import { EXIT, isClosedPipe, tell } from "./terminal.js";

const program = new Command("laborlab")
  .description("Estimate labor supply from household surveys and simulate tax reforms")
  .version(VERSION)
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();

const COMMANDS: readonly ((program: Command) => void)[] = [
  // One line a command, in the order of --help.
  addDescribe,
  addInit,
  addEstimate,
  addTable,
  addCompareClasses,
  addClassProbabilities,
  addSimulate,
  addOptimize,
  addExplore,
  addElasticities,
  addReport,
  addIncentives,
  addBudget,
  addAlternatives,
  addSynthesize,
  addLifecycle,
  addEvidence,
  addCopyFit,
  addExample,
];
for (const addCommand of COMMANDS) addCommand(program);

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  if (error instanceof InputError || error instanceof UntrustworthyFitError) {
    tell(...error.message.split("\n"));
    return error instanceof InputError ? EXIT.badInput : EXIT.untrustworthy;
  }
  if (isAllocationFailure(error)) return exitCodeFor(outOfMemory());
  tell("This is a bug in laborlab. Please report it, with the command and the lines below.");
  console.error(error);
  return EXIT.bug;
}

process.stdout.on("error", (error: unknown) => {
  if (!isClosedPipe(error)) throw error;
});

relaunchIfMemoryIsLimited()
  .then(() => commandArguments(process.argv.slice(2)))
  .then((args) => program.parseAsync(args, { from: "user" }))
  .catch((error: unknown) => {
    process.exitCode = exitCodeFor(error);
  });

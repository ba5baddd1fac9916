// The lists in release-0.1/ were taken from that version's own output. Users' scripts rest on them: never shorten them.
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";
import { folderWith, inProject, laborlab } from "../support/studies.js";

const stored = (name) => JSON.parse(readFileSync(inProject(`test/cli/release-0.1/${name}.json`), "utf8"));
const saved = (name) => inProject(`test/study/saved/format-1/${name}`);

const usage = laborlab(["--help"]).stdout;

test.each(Object.entries(stored("flags")))("%s keeps the flags of version 0.1", async (command, flags) => {
  expect(usage).toMatch(new RegExp(`^  ${command} `, "m"));
  // Starting the program for each command would take ten times as long.
  const program = new Command();
  const exported = await import(inProject(`dist/cli/${command}.js`));
  exported[`add${command[0].toUpperCase()}${command.slice(1)}`](program);
  const listed = program.commands[0].options.flatMap(({ short, long }) => [short, long]);
  expect(flags.filter((flag) => !listed.includes(flag))).toEqual([]);
});

/** Every key's path; and for a plain value, the path with its type. */
function keysIn(value, path = "") {
  if (value === null || typeof value !== "object") return [path, `${path}: ${typeof value}`];
  const below = (key) => (Array.isArray(value) ? `${path}[]` : `${path}.${key}`);
  return [path, ...Object.entries(value).flatMap(([key, item]) => keysIn(item, below(key)))];
}

const fit = saved("wives-hausman.json");
const few = ["--subsample", "100", "--threads", "1"];
const COMMANDS = {
  simulate: ["simulate", fit, "--reform", saved("cut-30.yaml"), "--no-intervals", "--draws", "2", ...few],
  sweep: ["simulate", fit, "--sweep", "rate_scale=0.5,1,1.5", ...few],
  elasticities: ["elasticities", fit, "--by", "youngkids", ...few],
  table: ["table", saved("wives-tobit.json"), saved("wives-heckman.json"), fit],
  estimate: ["estimate", saved("wives-heckman.yaml"), "--out", "fit.json"],
  budget: ["budget", saved("wives-hausman.yaml"), "--row", "3"],
  describe: ["describe", inProject("data/psid-1975.csv")],
};

test.each(Object.entries(stored("json-keys")))("%s keeps the JSON keys of version 0.1", (name, keys) => {
  const { stdout, status } = laborlab([...COMMANDS[name], "--json"], folderWith({}));
  expect(status).toBe(0);
  const found = new Set(keysIn(JSON.parse(stdout)));
  expect(keys.filter((key) => !found.has(key))).toEqual([]);
});

// The manual's pages, and the shell script that each stands for. CONTRIBUTING.md lists the kinds of block.
import { readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import { inProject } from "../support/studies.js";

const markdownIn = (folder) =>
  readdirSync(inProject(folder), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".md") && !path.includes("results"))
    .map((path) => `${folder}/${path}`);

export const PAGES = ["CONTRIBUTING.md", "README.md", ...["data", "docs", "estimations"].flatMap(markdownIn)];

export const textOf = (page) => readFileSync(inProject(page), "utf8");

/** A fenced block: its indentation, its language, the rest of its first line, and its content. */
export const BLOCK = /^( *)```(\w*) ?([^\n]*)\n(.*?)^\1```$/gms;

export const shellQuoted = (text) => `'${text.replaceAll("'", `'\\''`)}'`;
const save = (path, text) => `mkdir -p "$(dirname ${path})"\nprintf %s ${shellQuoted(text)} > ${path}`;

function commandsFor(language, code) {
  if (language === "sh") return code;
  if (language === "diff") return `printf %s ${shellQuoted(code)} | git apply`;
  if (language === "ts" && code.startsWith("import ")) {
    const types = `--types node --typeRoots ${shellQuoted(inProject("node_modules/@types"))} --skipLibCheck`;
    const check = `${shellQuoted(inProject("node_modules/.bin/tsc"))} example.mts --strict --target es2023 --module nodenext`;
    return [save("example.mts", code), `${check} ${types} >&2`, "node example.mjs"].join("\n");
  }
  if (language === "yaml") parse(code);
  const path = code.match(/^(?:#|\/\/) ([\w/-]+\.(?:yaml|ts))\n/)?.[1];
  return path && save(path, code);
}

/** The blocks that do something, each with its offset in the page. */
export function stepsOf(text) {
  return [...text.matchAll(BLOCK)].flatMap(({ 1: indent, 2: language, 4: code, index: offset }) => {
    const commands = commandsFor(language, code.replaceAll(new RegExp(`^${indent}`, "gm"), ""));
    return commands ? [{ offset, commands }] : [];
  });
}

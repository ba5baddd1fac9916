// Runs the manual. Each page starts in a fresh copy of the repository's data and studies, and its blocks go in order:
// `sh` is run; `ts` that begins with an import is type-checked and run; `yaml` that begins with `# NAME.yaml` is saved
// under that name, and other `yaml` must parse. A block without a language is only an illustration.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { folderWith, inProject } from "../support/studies.js";

const PAGES = [
  "README.md",
  "data/README.md",
  ...readdirSync(inProject("docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
  ...readdirSync(inProject("estimations")).map((name) => `estimations/${name}/README.md`),
];

const textOf = (page) => readFileSync(inProject(page), "utf8");
const quoted = (text) => `'${text.replaceAll("'", `'\\''`)}'`;
const save = (name, text) => `printf %s ${quoted(text)} > ${quoted(name)}`;

function commandsFor(language, code) {
  if (language === "sh") return [code];
  if (language === "ts" && code.startsWith("import ")) {
    const types = `--types node --typeRoots ${quoted(inProject("node_modules/@types"))} --skipLibCheck`;
    const check = `${quoted(inProject("node_modules/.bin/tsc"))} example.mts --strict --target es2023 --module nodenext`;
    return [save("example.mts", code), `${check} ${types} >&2`, "node example.mjs"];
  }
  if (language !== "yaml") return [];
  parse(code);
  const name = code.match(/^# ([\w-]+\.yaml)\n/)?.[1];
  return name ? [save(name, code)] : [];
}

function scriptOf(page) {
  const blocks = [...textOf(page).matchAll(/^( *)```(\w*)\n(.*?)^\1```$/gms)];
  return blocks.flatMap(([, indent, language, code]) =>
    commandsFor(language, code.replaceAll(new RegExp(`^${indent}`, "gm"), "")),
  );
}

it.concurrent.for(PAGES.filter((page) => scriptOf(page).length > 0))(
  "the examples of %s run",
  async (page, { expect, onTestFinished }) => {
    const root = folderWith({}, onTestFinished);
    for (const folder of ["data", "data-schemas", "estimations"]) {
      cpSync(inProject(folder), join(root, folder), {
        recursive: true,
        filter: (path) => !/results$|\.fit\.json$/.test(path),
      });
    }
    mkdirSync(join(root, "node_modules/.bin"), { recursive: true });
    symlinkSync(inProject("."), join(root, "node_modules/laborlab"));
    symlinkSync(inProject("dist/cli/main.js"), join(root, "node_modules/.bin/laborlab"));
    const cwd = page.startsWith("estimations/") ? join(root, dirname(page)) : root;
    const env = { ...process.env, PATH: `${join(root, "node_modules/.bin")}:${process.env.PATH}` };
    const { stdout, stderr } = await promisify(execFile)("bash", ["-ec", scriptOf(page).join("\n")], {
      cwd,
      env,
      maxBuffer: 2 ** 26,
    });
    expect(stdout + stderr).not.toMatch(/\bNaN\b|\[object Object\]/);
  },
);

it.each(PAGES)("the links of %s lead somewhere", (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:)([^)#\s]+\.\w+)(?:#[^)]*)?\)/g)].map((match) => match[1]);
  expect(targets.filter((target) => !existsSync(inProject(join(dirname(page), target))))).toEqual([]);
});

it("the README lists every page", () => {
  expect(PAGES.filter((page) => page.startsWith("docs/") && !textOf("README.md").includes(`(${page})`))).toEqual([]);
});

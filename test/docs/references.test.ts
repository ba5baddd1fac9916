// What the manual names must exist, and it must name every page, command and export.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { inProject, laborlab } from "../support/studies.js";
import { BLOCK, PAGES, textOf } from "./pages.js";

const proseOf = (page) => textOf(page).replaceAll(BLOCK, "");
const captured = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const anchorsOf = (page) =>
  captured(proseOf(page), /^#+ (.*)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

function leadsSomewhere(link, page) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(inProject(target)) && (!anchor || anchorsOf(target).includes(anchor));
}

it.each(PAGES)("the links and source paths of %s lead somewhere", (page) => {
  const links = captured(proseOf(page), /\]\((?!https?:)([^)\s]+)\)/g);
  const paths = captured(proseOf(page), /`(?:node )?((?:src|test|scripts|clients)\/[\w./-]*)[` ]/g);
  expect([
    ...links.filter((link) => !leadsSomewhere(link, page)),
    ...paths.filter((path) => !existsSync(inProject(path))),
  ]).toEqual([]);
});

it("the README lists every page", () => {
  expect(PAGES.filter((page) => page.startsWith("docs/") && !textOf("README.md").includes(`(${page})`))).toEqual([]);
});

it("the page of commands lists every command", () => {
  const commands = captured(laborlab(["--help"]).stdout, /^ {2}([a-z][\w-]*) /gm).filter((name) => name !== "help");
  const listed = captured(textOf("docs/reference/commands.md"), /^\| `([a-z][\w-]*)[ `]/gm);
  expect(commands).toContain("estimate");
  expect(commands.filter((name) => !listed.includes(name))).toEqual([]);
});

it("the page of the library lists every export", () => {
  const exported = captured(textOf("src/index.ts"), /\{([^}]*)\}/g).flatMap((list) =>
    captured(list, /(\w+)\s*(?:,|$)/g),
  );
  const listed = captured(textOf("docs/reference/library.md"), /`(\w+)[(`]/g);
  expect(exported).toContain("estimate");
  expect(exported.filter((name) => !listed.includes(name))).toEqual([]);
});

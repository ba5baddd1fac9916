// Packs the built package, its production dependencies and Node itself into one archive, for a machine with no network.
// It downloads nothing: the dependencies are those that `npm ci` installed here.
import { execFileSync, execSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { zipSync } from "fflate";

const REPO = fileURLToPath(new URL("..", import.meta.url));
/** Types, source maps and C sources, which no run needs. */
const NOT_RUN = /\.([cm]?ts|map|[ch])$/;
/** A Node that is smaller than this loads most of itself from the system's libraries. */
const LEAST_NODE_BYTES = 30e6;

const program = new Command("npm run archive --")
  .description("build an archive of laborlab with Node inside")
  .option("--node <file>", "node or node.exe from a download of nodejs.org, for any platform (default: this Node)")
  .option("--license <file>", "Node's LICENSE, if it is not beside the program")
  .option("--out <folder>", "where to write the archive", ".")
  .parse();
const refuse = (message) => program.error(message, { exitCode: 2 });
const readJson = (path) => JSON.parse(readFileSync(join(REPO, path), "utf8"));
const isFile = (path) => statSync(path, { throwIfNoEntry: false })?.isFile() === true;

/** Such as linux-x64, from the header of an ELF, PE or Mach-O program. */
function platformOf(node) {
  const bytes = readFileSync(node);
  if (bytes.length < LEAST_NODE_BYTES) return undefined;
  const named = (system, code, x64, arm64) => `${system}-${{ [x64]: "x64", [arm64]: "arm64" }[code] ?? "other"}`;
  const start = bytes.toString("hex", 0, 4);
  if (start === "7f454c46") return named("linux", bytes.readUInt16LE(18), 62, 183);
  if (start.startsWith("4d5a")) return named("windows", bytes.readUInt16LE(bytes.readUInt32LE(60) + 4), 0x8664, 0xaa64);
  if (start === "cffaedfe") return named("macos", bytes.readUInt32LE(4), 0x1000007, 0x100000c);
  return start === "cafebabe" ? "macos-universal" : undefined;
}

function chooseNode({ node = process.execPath, license }) {
  const remedy = "Download Node 20 or later from nodejs.org, unpack it, and name its bin/node or node.exe with --node.";
  if (!isFile(node)) refuse(`${node} is not a file. ${remedy}`);
  const path = realpathSync(node);
  const isRunning = path === realpathSync(process.execPath);
  const settings = isRunning ? Object.entries(process.config.variables) : [];
  const platform = platformOf(path);
  if (!platform || settings.some(([name, value]) => name.startsWith("node_shared") && value === true)) {
    refuse(`${node} is not a Node that runs without other packages. ${remedy}`);
  }
  const usual = ["LICENSE", "../LICENSE", "../share/doc/nodejs/LICENSE"].map((own) => join(dirname(path), own));
  const found = (license === undefined ? usual : [license]).find(isFile);
  if (!found) refuse(`Node's licence must go with it, and ${license ?? "it"} was not found. Name it with --license.`);
  return { path, platform, license: found, isRunning };
}

/** What `npm pack` would pack. */
function packageFiles() {
  const args = ["pack", "--dry-run", "--json", "--ignore-scripts"];
  const options = { cwd: REPO, encoding: "utf8", maxBuffer: 2 ** 26 };
  // Under `npm run`, a very old npm that is among the checkout's programs comes first on the path.
  const npm = process.env.npm_execpath;
  const listing = npm
    ? execFileSync(process.execPath, [npm, ...args], options)
    : execSync(`npm ${args.join(" ")}`, options);
  return JSON.parse(listing)[0].files.map(({ path }) => path);
}

function filesBelow(folder) {
  return readdirSync(join(REPO, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : filesBelow(path);
    return NOT_RUN.test(path) ? [] : [path];
  });
}

function dependencyFiles() {
  const needed = Object.entries(readJson("package-lock.json").packages).filter(
    ([path, { dev, extraneous }]) => path && !dev && !extraneous,
  );
  return needed.flatMap(([folder, { version, optional, devOptional }]) => {
    const isInstalled = existsSync(join(REPO, folder)) && readJson(`${folder}/package.json`).version === version;
    if (!isInstalled && !optional && !devOptional) refuse(`${folder} ${version} is not installed. Run npm ci.`);
    const files = isInstalled ? filesBelow(folder) : [];
    if (files.some((file) => file.endsWith(".node")))
      refuse(`${folder} has native code, which ties it to this machine.`);
    return files;
  });
}

/** It uses only what the shell has built in, unless it is called through a link. */
const posixLauncher = (main) => `#!/bin/sh
self=$0
case $self in */*) ;; *) self=./$self ;; esac
while [ -L "$self" ]; do
  target=$(command -p readlink -- "$self")
  case $target in /*) self=$target ;; *) self=\${self%/*}/$target ;; esac
done
exec "\${self%/*}/node/node" "\${self%/*}/package/${main}" "$@"
`;

const windowsLauncher = (main) => `@echo off
"%~dp0node\\node.exe" "%~dp0package\\${main.replaceAll("/", "\\")}" %*
exit /b %errorlevel%
`;

const readme = (version, command) => `laborlab ${version}, with Node inside. It needs no installation and no network.

Keep this folder whole, anywhere. Call ${command} in it by its path, or add the folder to PATH:

    ${command} example psid-1975
    ${command} estimate psid-1975/couples.yaml

The manual begins at package/README.md. The R and Python packages are in package/clients.
Licences: package/LICENSE, node/LICENSE, and each library's own under package/node_modules.
`;

/** The archive's files: for each path, a file to copy or a text, and whether it is a program. */
function contentsOf(node, { version, bin }) {
  const isWindows = node.platform.startsWith("windows");
  const lines = (text) => (isWindows ? text.replaceAll("\n", "\r\n") : text);
  const command = isWindows ? "laborlab.cmd" : "laborlab";
  // Bytecode that this Node cached is not safe to load on another platform.
  const own = packageFiles().filter((path) => node.isRunning || !path.endsWith(".cache"));
  return [
    { path: command, text: lines((isWindows ? windowsLauncher : posixLauncher)(bin.laborlab)), isProgram: true },
    { path: "README.txt", text: lines(readme(version, command)) },
    { path: isWindows ? "node/node.exe" : "node/node", from: node.path, isProgram: true },
    { path: "node/LICENSE", from: node.license },
    ...[...own, ...dependencyFiles()].map((path) => ({ path: `package/${path}`, from: join(REPO, path) })),
  ];
}

function writeZip(archive, name, contents) {
  const entries = contents.map(({ path, text, from }) => [
    `${name}/${path}`,
    from ? readFileSync(from) : Buffer.from(text),
  ]);
  writeFileSync(archive, zipSync(Object.fromEntries(entries), { level: 3 }));
}

/** Unlike zip, tar is on every Unix machine and keeps the right to run a file. */
function writeTar(archive, name, contents) {
  if (process.platform === "win32")
    refuse("Windows cannot mark a file as a program. Build this archive on Linux or macOS.");
  const staging = mkdtempSync(join(tmpdir(), "laborlab-archive-"));
  try {
    for (const { path, text, from, isProgram } of contents) {
      const target = join(staging, name, path);
      mkdirSync(dirname(target), { recursive: true });
      if (from) copyFileSync(from, target);
      else writeFileSync(target, text);
      chmodSync(target, isProgram ? 0o755 : 0o644);
    }
    execFileSync("tar", ["-czf", archive, "-C", staging, name], { env: { ...process.env, COPYFILE_DISABLE: "1" } });
  } finally {
    rmSync(staging, { recursive: true });
  }
}

const options = program.opts();
const manifest = readJson("package.json");
if (!isFile(join(REPO, manifest.bin.laborlab))) refuse("The package is not built. Run npm run build.");
const node = chooseNode(options);
const name = `${manifest.name}-${manifest.version}-${node.platform}`;
const [ending, write] = node.platform.startsWith("windows") ? ["zip", writeZip] : ["tar.gz", writeTar];
const archive = resolve(options.out, `${name}.${ending}`);
const contents = contentsOf(node, manifest);
mkdirSync(options.out, { recursive: true });
try {
  write(`${archive}.tmp`, name, contents);
  renameSync(`${archive}.tmp`, archive);
} finally {
  rmSync(`${archive}.tmp`, { force: true });
}
console.log(`Wrote ${archive}: ${contents.length} files, ${Math.round(statSync(archive).size / 1e6)} MB.`);

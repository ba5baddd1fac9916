// Checks what can be told of the archive for Windows without Windows. Called by scripts/check-archive.sh.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";

const paths = [];
const unpacked = unzipSync(readFileSync(process.argv[2]), {
  filter: ({ name }) => paths.push(name) > 0 && name.endsWith("/laborlab.cmd"),
});
const [[launcherPath, bytes]] = Object.entries(unpacked);
const launcher = Buffer.from(bytes).toString();
assert.match(launcher, /^(.*\r\n)+$/, "Every line of the launcher must end in CRLF.");
const named = [...launcher.matchAll(/"%~dp0(.*?)"/g)].map(([, path]) => path.replaceAll("\\", "/"));
assert.equal(named.length, 2);
for (const path of [...named, "node/LICENSE"]) assert(paths.includes(launcherPath.replace("laborlab.cmd", path)), path);

const FORBIDDEN = /[<>:"|?*\\]|[. ](\/|$)|\/(con|prn|aux|nul|com\d|lpt\d)(\.|\/|$)/i;
// Explorer unpacks paths of up to 260 characters, those of the user's folder included.
assert.deepEqual(
  paths.filter((path) => FORBIDDEN.test(path) || path.length > 160),
  [],
);
assert.equal(new Set(paths.map((path) => path.toLowerCase())).size, paths.length, "Two paths differ only in case.");
console.log("The archive for Windows has a sound launcher and paths. It was not run.");

// Starts the installed command's explorer with these arguments, and fetches its page, its assets and one result.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const explorer = spawn("laborlab", ["explore", ...process.argv.slice(2), "--no-open"], {
  stdio: ["ignore", "pipe", "inherit"],
});
const exited = once(explorer, "exit");
try {
  const { value: url } = await createInterface(explorer.stdout)[Symbol.asyncIterator]().next();
  assert.ok(url, "The explorer printed no address.");
  const page = await (await fetch(url)).text();
  const assets = [...page.matchAll(/(?:src|href)="(\/[^"]*)"/g)].map(([, path]) => new URL(path, url));
  assert.equal(assets.length, 2);
  for (const asset of assets) assert.ok((await (await fetch(asset)).text()).length > 1000, asset.pathname);
  const body = JSON.stringify({ setting: { values: {}, balance: null }, intervals: false });
  const { tiles } = await (await fetch(url.replace("/?", "/figures?"), { method: "POST", body })).json();
  assert.match(tiles[0].value, /\d/);
} finally {
  explorer.kill();
}
assert.deepEqual(await exited, [0, null]);

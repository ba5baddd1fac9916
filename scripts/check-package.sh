#!/usr/bin/env bash
# Installs the package in an empty folder outside the checkout, and runs the main job there from the command and from
# TypeScript. It installs the tarball of `npm pack`; with the argument "git", the last commit by a local git URL.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# A dependency of optimization-js puts a very old npm among the checkout's programs.
PATH=$(tr ':' '\n' <<<"$PATH" | grep -v '/node_modules/\.bin$' | paste -sd:)

if [ "${1:-}" = git ]; then
  package="git+file://$repo#$(git -C "$repo" rev-parse HEAD)"
else
  package="./$(npm pack --loglevel=error "$repo" | tail -n 1)"
fi
echo '{"private": true, "type": "module"}' >package.json
npm install --loglevel=error --no-audit --no-fund --prefer-offline "$package"
export PATH="$work/node_modules/.bin:$PATH"

laborlab example psid-1975
cd psid-1975
laborlab estimate couples.yaml --threads 2 >/dev/null
laborlab report couples.fit.json --reform taxes/flat.yaml --out report.html
grep -q "<svg" report.html
node "$repo/test/package/explore.mjs" couples.fit.json --reform taxes/flat.yaml --no-intervals

cp "$repo/test/package/main-job.ts" .
"$repo/node_modules/.bin/tsc" main-job.ts --strict --target es2023 --module nodenext --types node --typeRoots "$repo/node_modules/@types"
node main-job.js
echo "The installed package runs the main job."

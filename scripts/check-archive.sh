#!/usr/bin/env bash
# Builds the archive with Node inside from the present build, unpacks it, and runs the main job with an empty PATH and
# no network. Of the archive for Windows it checks only the contents, with a stand-in for node.exe.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

node "$repo/scripts/archive.mjs"
mkdir "secure room"
tar -xzf laborlab-*.tar.gz -C "secure room"
launcher=$(echo "$work/secure room"/laborlab-*/laborlab)
ln -s "$launcher" link
[ ! -e "${launcher%/*}/package/node_modules/vitest" ]
grep -q "Node.js" "${launcher%/*}/node/LICENSE"

if unshare -n true 2>/dev/null; then
  isolate=(unshare -n) network="and no network"
elif unshare -rn true 2>/dev/null; then
  isolate=(unshare -rn) network="and no network"
else
  isolate=() network="but WITH the network, since unshare -n is not allowed here"
fi
alone() { ${isolate[@]+"${isolate[@]}"} env -i PATH= "$@"; }

alone "$work/link" example psid-1975
cd psid-1975
cat >husbands.yaml <<'SPEC'
model: job-choice
data: { file: data/psid-1975.csv, schema: data/psid-1975.yaml }
workers: { husband: { hours: hhours, wage: hwage, offers: { points: [1000, 1500, 2000, 2500, 3000] } } }
nonlabor_income: max(0, fincome - hhours * hwage)
tax_system: { rules: { tax: "0.3 * max(0, earnings - 5000)" } }
utility: income * log(consumption) + (work + square * husband.hours / 1000) * husband.hours / 1000
parameters: { income: { fixed: 2 }, work: 0, square: 0 }
SPEC
alone "$launcher" estimate wives-job-choice.yaml --threads 2 >/dev/null
alone "$launcher" estimate husbands.yaml --out fit.json >/dev/null
alone "$launcher" report fit.json --reform taxes/flat.yaml --no-intervals --out report.html
grep -q "<svg" report.html
for table in table.docx table.xlsx; do alone "$launcher" table fit.json --out $table; done
status=0
alone "$launcher" estimate missing.yaml 2>/dev/null || status=$?
[ $status = 2 ]
echo "The archive runs the main job with an empty PATH $network."
# The explorer needs 127.0.0.1, which unshare takes away.
env -i PATH="${launcher%/*}" "${launcher%/*}/node/node" "$repo/test/package/explore.mjs" fit.json --reform taxes/flat.yaml --no-intervals

cd "$work"
node -e '
  const header = Buffer.alloc(40e6);
  header.write("MZ");
  header.writeUInt32LE(64, 60);
  header.write("PE\0\0\x64\x86", 64, "latin1");
  fs.writeFileSync("node.exe", header);
  fs.writeFileSync("LICENSE", "A stand-in");'
node "$repo/scripts/archive.mjs" --node node.exe
node "$repo/test/package/windows-archive.mjs" laborlab-*-windows-x64.zip

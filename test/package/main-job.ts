// Run by scripts/check-package.sh against the installed package, in a copy of the PSID study.
import assert from "node:assert/strict";
import { estimate, type Fit, InputError, loadFit, type Spec, simulate } from "laborlab";

let workers = 0;
process.on("worker", () => workers++);

const fit: Fit = await estimate("couples.yaml");
assert.deepEqual(fit.parameters, loadFit("couples.fit.json").parameters);

const { baseline, reform, balanced_at } = await simulate(fit, { reform: "taxes/flat.yaml", intervals: 0 });
assert.ok(Math.abs(reform.net_tax - baseline.net_tax) < 1e-3 && balanced_at !== null);

// Enough rows for the kernel to start a thread.
const spec = { ...fit.spec, alternatives: 600, cross_check: false } as Spec;
const data = "data/psid-1975.csv";
const [alone, shared] = [await estimate(spec, { data, threads: 1 }), await estimate(spec, { data, threads: 2 })];
assert.deepEqual(shared.parameters, alone.parameters);
await new Promise((resolve) => setImmediate(resolve));
assert.ok(workers > 0);

// @ts-expect-error The types know the models.
await assert.rejects(estimate({ model: "probit" }), InputError);

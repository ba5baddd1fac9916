import { afterEach, describe, expect, it, vi } from "vitest";
import { estimate, InputError } from "../../src/index.js";
import { threadsThatFit } from "../../src/kernel/memory-checks.js";
import { tableOfRows } from "../support/studies.js";

function couples(households, keys) {
  const worker = (hours) => ({ hours, wage: 10, offers: { range: [0, 3000] } });
  const spec = { model: "job-choice", workers: { wife: worker("a"), husband: worker("b") }, nonlabor_income: 5000 };
  const rows = Array.from({ length: households }, (_, i) => ({ a: 1 + ((i * 37) % 2500), b: 1 + ((i * 91) % 2900) }));
  return estimate({ ...spec, utility: { form: "box-cox" }, ...keys }, { data: tableOfRows(rows) });
}

afterEach(() => vi.restoreAllMocks());

describe("a job too large for memory", () => {
  it("is refused at once, with its size and what to reduce", async () => {
    // Three logs and an offset, of 8 bytes each, for 3e10 alternatives.
    const error = await couples(300_000, { alternatives: 100_000 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/300,000 households with 100,000 alternatives each needs 960 GB of memory/);
    expect(error.message).toMatch(/a smaller number under "alternatives".*data\.where/);
  });

  it.each([{}, { random: { consumption: "normal" }, parameters: { "consumption:sd": 1 } }])(
    "is held against a container's limit: %j",
    async (keys) => {
      vi.spyOn(process.memoryUsage, "rss").mockReturnValue(200e6);
      vi.spyOn(process, "constrainedMemory").mockReturnValue(250e6);
      await expect(couples(12_000, { alternatives: "exact", ...keys })).rejects.toThrow(/MB of memory, and \d\d MB is/);
    },
  );

  it("takes fewer threads if their workspaces would not fit in one memory, and is refused if none would", () => {
    expect(threadsThatFit(8, 3e8, 1e9, 100_000)).toBe(3);
    expect(() => threadsThatFit(8, 3e9, 1e9, 100_000)).toThrow(/100,000 alternatives, needs 3 GB/);
  });
});

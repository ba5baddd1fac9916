import { inProject, laborlab, node } from "./measure.mjs";
import { multiple, row } from "./rows.mjs";

const RUNS = 15;
const COMMANDS = [
  { work: "`laborlab --version`", args: ["--version"], most: 2 },
  {
    work: "`laborlab table` on a small fit",
    args: ["table", inProject("test/study/saved/format-1/couples.json")],
    most: 4,
  },
];

export function* rows() {
  // Node reads these certificates whenever it starts, which would flatter the ratios.
  const { NODE_EXTRA_CA_CERTS } = process.env;
  delete process.env.NODE_EXTRA_CA_CERTS;
  const rounds = Array.from({ length: RUNS }, () => [
    node("--eval", "0"),
    ...COMMANDS.map(({ args }) => laborlab(...args)),
  ]);
  if (NODE_EXTRA_CA_CERTS) process.env.NODE_EXTRA_CA_CERTS = NODE_EXTRA_CA_CERTS;
  const [peer, ...ours] = rounds.reduce((best, next) =>
    best.map((run, k) => (next[k].seconds < run.seconds ? next[k] : run)),
  );
  for (const [k, { work, most }] of COMMANDS.entries()) {
    const ratio = ours[k].seconds / peer.seconds;
    yield row(work, ours[k], {
      peerName: "`node -e 0`",
      peer,
      ratio: `${multiple(ratio)} as long`,
      goal: `at most ${most}×`,
      isMet: ratio <= most,
    });
  }
}

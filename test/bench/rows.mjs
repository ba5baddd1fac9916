// The rows of the benchmark's table. A ratio is a target; an absolute time or size is a guide.

const figure = (value) => Number(value.toPrecision(value < 1 ? 2 : 3)).toLocaleString("en-US");
export const duration = (seconds) => (seconds < 0.3 ? `${figure(1000 * seconds)} ms` : `${figure(seconds)} s`);
export const megabytes = (bytes) => `${figure(Math.round(bytes / 1e6))} MB`;
export const multiple = (ratio) => `${ratio.toFixed(1)}×`;

const cost = ({ seconds, bytes }) => duration(seconds) + (bytes ? `, ${megabytes(bytes)}` : "");

export const HEADER = [
  "| Work | Time, peak memory | Processor time | Against | Ratio | Goal | Met |",
  "|---|---|---|---|---|---|---|",
];

/** A line of the table as the manual shows it: without the last two columns. Other lines stay as they are. */
export const withoutGoal = (line) => line.replace(/(\|[^|]*){2}\|$/, "|");

export function row(work, ours, { peerName, peer, ratio = "", goal = "", isMet }) {
  const met = isMet === undefined ? "" : isMet ? "yes" : "**no**";
  const cells = [work, cost(ours), duration(ours.cpu), peer ? `${peerName}: ${cost(peer)}` : "", ratio, goal, met];
  return `| ${cells.join(" | ")} |`;
}

/** Without the `peer`, the row has only our own figures. */
export function race(work, ours, peerName, peer, least) {
  const goal = least && `${least}× faster`;
  if (!peer) return row(work, ours, { goal });
  const ratio = peer.seconds / ours.seconds;
  return row(work, ours, { peerName, peer, ratio: multiple(ratio), goal, isMet: least && ratio >= least });
}

export function guided(work, ours, seconds, bytes = Infinity) {
  const goal = cost({ seconds, bytes: bytes < Infinity && bytes });
  return row(work, ours, { goal, isMet: ours.seconds <= seconds && ours.bytes <= bytes });
}

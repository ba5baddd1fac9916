import { laborlab, node, quickest } from "./measure.mjs";
import { duration, row } from "./rows.mjs";

export function* rows() {
  const peer = quickest(10, () => node("--eval", ""));
  const help = quickest(10, () => laborlab("--help"));
  const extra = help.seconds - peer.seconds;
  yield row("`laborlab --help`", help, {
    peerName: "Bare Node",
    peer,
    ratio: `${duration(extra)} more`,
    goal: "at most 100 ms more",
    isMet: extra <= 0.1,
  });
}

// Stata's rules for the names of variables.

const LONGEST_NAME = 32;
const RESERVED =
  /^(_all|_b|byte|_coef|_cons|double|float|if|in|int|long|_n|_N|_pi|_pred|_r_\w+|_rc|_se|_skip|str\d+|strL|using|with)$/;

/** Takes letters off the longest words, so that both ends of `baseline_participation_grandmother` survive. */
function shortened(name: string, room: number): string {
  const words = name.split("_").map((word) => [...word]);
  for (let excess = [...name].length - room; excess > 0; excess--) {
    const longest = words.reduce((most, word) => (word.length > most.length ? word : most));
    if (longest.length > 1) longest.pop();
  }
  return [...words.map((word) => word.join("")).join("_")].slice(0, room).join("");
}

function validName(name: string, room: number): string {
  const spelled = name.normalize("NFC").replace(/[^\p{L}\d_]/gu, "_");
  return shortened(/^\d|^$/.test(spelled) || RESERVED.test(spelled) ? `_${spelled}` : spelled, room);
}

/** Distinct names that Stata allows. One that it allows already is kept. */
export function stataNamesOf(names: readonly string[]): string[] {
  const isValid = (name: string): boolean => validName(name, LONGEST_NAME) === name;
  const taken = new Set(names.filter(isValid));
  return names.map((name, j) => {
    if (isValid(name) && names.indexOf(name) === j) return name;
    let candidate = validName(name, LONGEST_NAME);
    for (let n = 2; taken.has(candidate); n++) candidate = `${validName(name, LONGEST_NAME - `_${n}`.length)}_${n}`;
    taken.add(candidate);
    return candidate;
  });
}

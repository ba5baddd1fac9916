// The estimators that know no budget, and so simulate no reform.
import { bestAlternative } from "../surveys.mjs";

const rowsOf = (drawRow) => (random, households) => Array.from({ length: households }, () => drawRow(random));

/** Each person makes `choices` choices among three alternatives, with the coefficients that `tastesOf` draws. */
const choicesOf = (choices, tastesOf) => (random, households) =>
  Array.from({ length: households }, (_, person) => {
    const { price, quality } = tastesOf(random);
    return Array.from({ length: choices }, (_, t) => {
      const offers = [0, 1, 2].map(() => ({ p: random.normal(), q: random.normal() }));
      const utilities = offers.map(({ p, q }) => price * p + quality * q);
      const best = bestAlternative(utilities, random);
      return offers.map((offer, j) => ({ ...offer, person, choice: person * choices + t, chosen: Number(j === best) }));
    });
  }).flat(2);

const LOGIT = {
  model: "logit",
  group: "choice",
  chosen: "chosen",
  utility: "price * p + quality * q",
  parameters: { price: 0, quality: 0 },
};

export const logit = {
  households: 1500,
  draw: choicesOf(1, () => ({ price: -1, quality: 0.5 })),
  parameters: { price: -1, quality: 0.5 },
  estimators: { default: { label: "Logit", spec: LOGIT } },
};

export const mixedLogit = {
  households: 200,
  draw: choicesOf(4, (random) => ({ price: -1, quality: 1 + random.normal() })),
  parameters: { price: -1, quality: 1, "quality:sd": 1 },
  estimators: {
    default: { label: "Mixed logit", spec: { ...LOGIT, person: "person", random: { quality: "normal" } } },
  },
};

export const latentClasses = {
  households: 200,
  draw: choicesOf(4, (random) => ({ price: -1, quality: random.uniform() < 0.7 ? 1.5 : -1 })),
  parameters: { price: -1, "quality:class1": 1.5, "quality:class2": -1, "share:class1": 0.7 },
  estimators: {
    default: {
      label: "Latent classes",
      spec: { ...LOGIT, person: "person", classes: { count: 2, parameters: ["quality"] } },
    },
  },
};

export const tobit = {
  households: 1500,
  // These hours maximize the utility (400 + 500 x) h + 900 ε h - h²/2.
  draw: rowsOf((random) => {
    const x = random.normal();
    return { x, hours: Math.max(0, 400 + 500 * x + 900 * random.normal()) };
  }),
  parameters: { constant: 400, x: 500, sigma: 900 },
  estimators: { default: { label: "Tobit", spec: { model: "tobit", outcome: "hours", covariates: ["x"] } } },
};

const HECKMAN = {
  model: "heckman",
  outcome: "y",
  covariates: ["x"],
  selection: { when: "works", covariates: ["x", "z"] },
};

export const heckman = {
  households: 1500,
  // She works if the gain from it is above zero.
  draw: rowsOf((random) => {
    const [x, z, v] = [random.normal(), random.normal(), random.normal()];
    const u = 0.6 * v + 0.8 * random.normal();
    const works = Number(0.4 + 0.5 * x - 0.8 * z + v > 0);
    return { x, z, works, y: works * (2 + 0.3 * x + 0.5 * u) };
  }),
  parameters: {
    "outcome:constant": 2,
    "outcome:x": 0.3,
    "selection:constant": 0.4,
    "selection:x": 0.5,
    "selection:z": -0.8,
    sigma: 0.5,
    rho: 0.6,
  },
  estimators: {
    "maximum-likelihood": { label: "Heckman", spec: HECKMAN },
    "two-step": { label: "Heckman, `two-step`", spec: { ...HECKMAN, method: "two-step" } },
  },
};

"""The figures of psid.test.ts, by drawing tastes and taking the best job on a grid. It shares no code with laborlab.

From the project's root, with numpy:  python3 test/study/analysis/psid-brute-force.py FIT.json RATE DRAWS
The fit is that of couples.yaml, wives-dagsvik.yaml or wives-hausman.yaml, and RATE is that of a flat tax.
"""
import csv
import json
import sys
from statistics import NormalDist

import numpy as np

fit, rate, draws = json.load(open(sys.argv[1])), float(sys.argv[2]), int(sys.argv[3])
estimates = lambda parameters: {p["name"]: p["estimate"] for p in parameters}
P = estimates(fit["parameters"])
random = np.random.default_rng(1)
uniforms = lambda: ((random.permutation(draws) + random.random(draws)) / draws)[:, None]
normals = lambda: np.vectorize(NormalDist().inv_cdf)(uniforms())
boxcox = lambda x, power: (x**power - 1) / power

BRACKETS = 1000 * np.array([0, 1, 2, 3, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 1e6])
RATES = np.array([14, 15, 16, 17, 19, 22, 25, 28, 32, 36, 39, 42, 45, 48, 50]) / 100


def tax_1975(hers, his, other, children):
    gross = hers + his + other
    taxable = np.maximum(0, gross - np.clip(0.16 * gross, 1900, 2600) - 750 * (2 + children))
    income_tax = np.interp(taxable, BRACKETS, np.r_[0, np.cumsum(np.diff(BRACKETS) * RATES)]) - 30 * (2 + children)
    credit = np.minimum(0.1 * (hers + his), 400) - 0.1 * np.maximum(0, np.maximum(gross, hers + his) - 4000)
    payroll = 0.0585 * (np.minimum(hers, 14100) + np.minimum(his, 14100))
    return np.maximum(0, income_tax) + payroll - (children > 0) * np.maximum(0, credit)


def log_wage(b, x):
    terms = {"constant": 1, "education": x["education"], "experience": x["experience"]}
    return sum(b["wage:" + k] * v for k, v in terms.items()) + b["wage:experience^2"] * x["experience"] ** 2


# Each model gives her hours and his in every job, her wage, the error in her hours, utility, and its inverse.
def dagsvik(x):
    assert P["consumption_power"] == 1
    hours, error = np.r_[0, 1, np.arange(20, 6000, 20.0)], P["sigma_wage"] * normals()
    index = P["taste:constant"] + sum(P["taste:" + k] * x[k] for k in ["age", "education", "youngkids", "oldkids"])
    taste = np.exp(index + P["theta"] * error + P["sigma_taste"] * normals())
    v = taste * 8760 * boxcox(1 - hours / 8760, P["leisure_power"])
    return hours, x["hhours"], np.exp(log_wage(P, x) + error), 0, lambda c: c + v, lambda u: u - v


def hausman(x):
    assert P["beta_precision"] == 0
    h, a, b = np.r_[0, 1, np.arange(20, 4500, 20.0)], P["net_wage"], np.log(uniforms()) / P["beta_tilt"] - 1e-5
    s = P["constant"] + sum(P[k] * x[k] for k in ["youngkids", "oldkids"]) + P["decades_over_40"] * (x["age"] - 40) / 10
    wage = np.exp(log_wage(estimates(fit["stages"]["wages"]["wife"]["parameters"]), x))
    utility = lambda c: -b * (h - s - b * c) / (a - b * h) - np.log(a - b * h)
    inverse = lambda u: (h - s + (u + np.log(a - b * h)) * (a - b * h) / b) / b
    return h, x["hhours"], wage, P["sigma"] * normals(), utility, inverse


def couples(x):
    hers, his = (axis.ravel() for axis in np.meshgrid(*[np.arange(50, 3600, 100.0)] * 2))
    v = random.gumbel(size=(draws, hers.size))
    for name, hours in [("wife", hers), ("husband", his)]:
        weight = P[name + "_leisure"] + sum(P.get(f"{name}_leisure:{k}", 0) * x[k] for k in ["youngkids", "oldkids"])
        v += weight * boxcox((8760 - hours) / P[name + "_leisure_scale"], P[name + "_leisure_power"])
        v += P[name + "_full_time"] * (abs(hours - 2000) < 100)
    a, power, scale = P["consumption"], P["consumption_power"], P["consumption_scale"]
    inverse = lambda u: scale * np.maximum(1 + power * (u - v) / a, 1e-12) ** (1 / power)
    return hers, his, x["wage"], 0, lambda c: a * boxcox(c / scale, power) + v, inverse


def household(x, model):
    hers, his, wage, error, utility, inverse = model(x)
    other = x["fincome"] - x["hours"] * x["wage"] - x["hhours"] * x["hwage"]
    other = max(0, other) if model is couples else other
    pay = np.broadcast_to(his * x["hwage"], hers.shape)
    old = lambda e1, e2: tax_1975(e1, e2, other, x["youngkids"] + x["oldkids"])
    new = lambda e1, e2: rate * (e1 + e2 + other)
    budget = lambda tax, rise=1: rise * wage * hers + pay + other - tax(rise * wage * hers, pay)

    def outcome(tax, job, error=error):
        job = job[:, None]
        hours = np.where(hers[job] > 0, np.maximum(0, hers[job] + error), 0)
        paid = tax(wage * hours, pay[job])
        return hours[:, 0], paid[:, 0], (wage * hours + pay[job] + other - paid)[:, 0]

    before, after = utility(budget(old)), utility(budget(new))
    job, needed = before.argmax(1), inverse(before.max(1)[:, None])
    return [
        *outcome(old, job),
        *outcome(new, after.argmax(1)),
        outcome(new, job)[1],
        (inverse(after.max(1)[:, None]) - budget(old)).min(1),
        (budget(new) - needed).max(1),
        (budget(lambda e1, e2: 0) - needed).max(1),
        outcome(old, job, 0)[1],
        outcome(old, utility(budget(old, 1.2)).argmax(1))[0],
        outcome(old, (budget(old, 1.2) - needed).argmax(1))[0],
    ]


model = {"dagsvik": dagsvik, "hausman": hausman, "job-choice": couples}[fit["model"]]
rows = [{k: float(v) for k, v in row.items() if v not in ("yes", "no")} for row in csv.DictReader(open("data/psid-1975.csv"))]
rows = [x for x in rows if model is not couples or (0 < x["hours"] <= 3600 and x["hhours"] <= 3600)]
h0, t0, c0, h1, t1, c1, unmoved, ev, cv, head_tax, wanted, raised, held = np.hstack([household(x, model) for x in rows])
gini = lambda c: np.sort(c) @ (2 * np.arange(c.size) + 1 - c.size) / c.size / c.sum()
elasticity = lambda hours: np.log(hours.mean() / h0.mean()) / np.log(1.2)
figures = {
    "hours": h0.mean(),
    "change": (h1 - h0).mean(),
    "tax": t1.mean(),
    "mechanical": (unmoved - t0).mean(),
    "equivalent": ev.mean(),
    "compensating": cv.mean(),
    "burden": head_tax.mean() / wanted.mean() - 1,
    "winners": (ev > 0.02).mean(),
    "gini": gini(c1),
    "poverty": (c1 < 0.6 * np.median(c0)).mean(),
    "uncompensated": elasticity(raised),
    "compensated": elasticity(held),
}
print(json.dumps({name: float(f"{value:.4g}") for name, value in figures.items()}))

"""Hausman's log-likelihood on the PSID wives under the 1975 tax, sharing nothing with laborlab.

The tax law is written out, kinks are found by differencing it, and utility is maximized at each of many values of
beta. It checks the figures that docs/method/validation.md disputes, to about 0.001.

    python3 test/models/hausman/brute-force.py 150000      # from the repository's root; needs NumPy and some minutes
"""

import csv
import math
import sys

import numpy as np

THRESHOLDS = [0, 1000, 2000, 3000, 4000, 8000, 12000, 16000, 20000, 24000, 28000, 32000, 36000, 40000, 44000]
RATES = [0.14, 0.15, 0.16, 0.17, 0.19, 0.22, 0.25, 0.28, 0.32, 0.36, 0.39, 0.42, 0.45, 0.48, 0.5]
MAX_HOURS = 6000
Z = np.linspace(-12, 0, 200001)
PHI = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in Z])


def consumption(own, husband, other, children):
    earnings, persons = own + husband, 2 + children
    gross = earnings + other
    taxable = np.maximum(0, gross - np.clip(0.16 * gross, 1900, 2600) - 750 * persons)
    steps = np.diff(RATES, prepend=0)
    income_tax = sum(step * np.maximum(taxable - start, 0) for start, step in zip(THRESHOLDS, steps))
    payroll = 0.0585 * (np.minimum(own, 14100) + min(husband, 14100))
    credit = np.minimum(0.1 * earnings, 400) - 0.1 * np.maximum(0, np.maximum(gross, earnings) - 4000)
    return gross - np.maximum(0, income_tax - 30 * persons) - payroll + np.maximum(0, credit) * (children > 0)


def segments(line):
    """(net wage, virtual income, first hour, last hour) of each straight stretch of consumption by whole hours."""
    slopes, lines = np.diff(line), []
    for h in np.flatnonzero(np.abs(np.diff(slopes)) < 1e-8):
        if not lines or abs(slopes[h] - lines[-1][0]) > 1e-7:
            lines.append((slopes[h], line[h] - slopes[h] * h))
    kinks = [0] + [(b[1] - a[1]) / (a[0] - b[0]) for a, b in zip(lines, lines[1:])] + [MAX_HOURS]
    return [(w, y, kinks[k], kinks[k + 1]) for k, (w, y) in enumerate(lines)]


def utility(h, c, alpha, s, beta):
    """A rising function of the paper's (1.4), at the wage that supports (h, c). The paper's own form underflows."""
    supporting_wage = (h - s - beta * c) / (alpha - beta * h)
    return -beta * supporting_wage - np.log1p(-beta * h / alpha)


def log_likelihood(points, alpha, constant, young, old, decades, tilt, precision, sigma):
    t = (np.arange(points) + 0.5) / points
    beta = -(2.5 if precision else 30 / tilt) * t * t
    weights = np.exp(tilt * beta - precision * beta * beta / 2) * t
    total = 0
    with open("data/psid-1975.csv", encoding="utf-8") as file:
        for cells in csv.DictReader(file):
            row = {name: float(cell) for name, cell in cells.items() if cell not in ("yes", "no")}
            wage = math.exp(-0.58 + 0.109 * row["education"] + 0.044 * row["experience"] - 0.00086 * row["experience"] ** 2)
            husband = row["hhours"] * row["hwage"]
            other = row["fincome"] - row["hours"] * row["wage"] - husband
            s = constant + young * row["youngkids"] + old * row["oldkids"] + decades * (row["age"] - 40) / 10
            line = consumption(wage * np.arange(MAX_HOURS + 1), husband, other, row["youngkids"] + row["oldkids"])
            best, desired = np.full(points, -np.inf), np.zeros(points)
            for w, y, first, last in segments(line):
                h = np.clip(alpha * w + beta * y + s, first, last)
                reached = utility(h, y + w * h, alpha, s, beta)
                desired, best = np.where(reached > best, h, desired), np.maximum(reached, best)
            if row["hours"] > 0:
                density = np.exp(-(((row["hours"] - desired) / sigma) ** 2) / 2) / (sigma * math.sqrt(2 * math.pi))
                chance = np.where(desired > 0, density, 0)
            else:
                chance = np.where(desired > 0, np.interp(-desired / sigma, Z, PHI), 1)
            total += math.log(chance @ weights / weights.sum())
    return total


for theta in [(500, 1200, -400, 0, -200, 8, 4, 600), (639.909, -140.4536, -607.5857, 13.89835, -240.8848, 28.90664, 0, 1049.514)]:
    print(theta, log_likelihood(int(sys.argv[1]), *theta), flush=True)

# Petersen (2001), "Indivisible Labor and the Welfare Effects of Labor Income Tax Reform": any hours may be worked.
# The values marked "inferred" are not in the paper, or are not as printed: README.md lists them.
model: overlapping-generations
ages: 55
population_growth: 0.01 # inferred
productivity: exp(0.033 * (age - 1) - 0.00067 * (age^2 - 1)) # inferred
preferences:
  intertemporal_elasticity: 0.25
  leisure_elasticity: 0.8
  leisure_weight: 1.5
  discount_rate: 0.015
production: { capital_share: 0.25, scale: 0.8927, substitution_elasticity: 1 }
hours: [[0, 1]]
borrowing: false
taxes:
  proportional_rate: 0.3
  progressivity: 0.25 # inferred

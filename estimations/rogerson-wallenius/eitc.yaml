# The lasting expansion of the US earned income tax credit for single mothers. Year 0 is 1994.
model: rogerson-wallenius
calibration:
  intensive_elasticity: 0.5
  working_share: 0.758 # at any moment; 79.1% then work at some time in a year
  max_hours: 0.45
  retirement_wage_ratio: 0.5
tax: 0.508
reform:
  - { tax: 0.436 }
report:
  ages: [0, 0.5]
  years: [0, 1, 2, 3, 4, 5]
  periods: [[-1, 0], [0, 1], [4, 5], [5, 6]]

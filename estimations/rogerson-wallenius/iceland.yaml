# Iceland's year without income tax, 1987. Year 0 is 1987.
model: rogerson-wallenius
calibration:
  intensive_elasticity: 0.5
  working_share: 0.792
  max_hours: 0.7 # printed as 0.45, but the paper's calibrated values follow from 0.70
  retirement_wage_ratio: 0.5
tax: 0.145
reform:
  - { tax: 0, years: 1 }
  - { tax: 0.08 }
report:
  years: [0, 0.5, 1, 2, 3, 4]
  periods: [[-1, 0], [0, 1], [1, 2]]

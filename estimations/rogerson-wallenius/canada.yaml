# Canada's Self-Sufficiency Project: an earnings subsidy of three years for single parents on welfare.
model: rogerson-wallenius
calibration:
  intensive_elasticity: 0.5
  working_share: 0.2325
  max_hours: 0.45
  retirement_wage_ratio: 0.5 # out of reach with so little work, here as in the paper
tax: 0.743
reform:
  - { tax: 0.167, years: 3 }
  - { tax: 0.743 }
report:
  ages: [0, 0.5]
  years: [0, 1, 2, 3, 4, 5]
  periods: [[0, 3]]

title: A grant and two rates
parameters:
  rates: [[0, 0.35], [15000, 0.4]]
  grant: 2000
rules:
  tax: schedule(rates, earnings + nonlabor_income)
  benefits: grant * sqrt(2 + children)
balance: grant

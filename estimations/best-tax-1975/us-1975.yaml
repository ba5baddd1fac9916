title: US federal income and payroll tax, 1975, joint return
# Standard deduction only, no state tax. The 50% ceiling on earned income is applied to all income.
parameters:
  rates:
    [
      [0, 0.14],
      [1000, 0.15],
      [2000, 0.16],
      [3000, 0.17],
      [4000, 0.19],
      [8000, 0.22],
      [12000, 0.25],
      [16000, 0.28],
      [20000, 0.32],
      [24000, 0.36],
      [28000, 0.39],
      [32000, 0.42],
      [36000, 0.45],
      [40000, 0.48],
      [44000, 0.50],
    ]
  rate_scale: 1
  exemption: 750
  credit: 30
  payroll_rate: 0.0585
  payroll_ceiling: 14100
rules:
  gross: earnings + nonlabor_income
  persons: 2 + children
  deduction: clamp(0.16 * gross, 1900, 2600)
  taxable: max(0, gross - deduction - exemption * persons)
  income_tax: max(0, rate_scale * schedule(rates, taxable) - credit * persons)
  payroll_tax: payroll_rate * (min(wife.earnings, payroll_ceiling) + min(husband.earnings, payroll_ceiling))
  earned_income_credit: max(0, min(0.1 * earnings, 400) - 0.1 * max(0, max(gross, earnings) - 4000))
  tax: income_tax + payroll_tax
  benefits: if(children > 0, earned_income_credit, 0)

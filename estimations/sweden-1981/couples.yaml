# Equation 5.1 of Aaberge, Dagsvik and Strøm (1990), with the paper's numbering of the parameters.
title: Synthetic Swedish couples under a stylized 1981 tax
model: job-choice
data: { file: synthetic-couples.csv, id: id }
workers:
  wife:
    hours: wife_hours
    wage: wife_wage
    offers:
      range: [0, 3600]
      # 40, 30 and 20 hours a week, give or take one. This width gives the shares of table 1.
      peaks: { alpha15: [2028, 2132], alpha16: [1508, 1612], alpha17: [988, 1092] }
  husband:
    hours: husband_hours
    wage: husband_wage
    offers: { range: [0, 3600], peaks: { alpha14: [2028, 2132] } }
nonlabor_income: other_income
tax_system: taxes/stylized-1981.yaml
variables:
  wife_leisure: 1 - wife.hours / 8760
  husband_leisure: 1 - husband.hours / 8760
utility: >-
  alpha2 * boxcox(consumption / 100000 - 0.3, alpha1)
  + (alpha4 + alpha5 * log(husband_age) + alpha6 * log(husband_age)^2) * boxcox(husband_leisure, alpha3)
  + (alpha8 + alpha9 * log(wife_age) + alpha10 * log(wife_age)^2 + alpha11 * young_children + alpha12 * older_children)
  * boxcox(wife_leisure, alpha7)
  + alpha13 * husband_leisure^(alpha3 / 2) * wife_leisure^(alpha7 / 2)
parameters: # Starts that owe nothing to the paper's estimates
  alpha1: 0.5
  alpha2: 1
  alpha3: -1
  alpha4: 1
  alpha5: 0
  alpha6: 0
  alpha7: -1
  alpha8: 1
  alpha9: 0
  alpha10: 0
  alpha11: 0
  alpha12: 0
  alpha13: 0
alternatives: 200

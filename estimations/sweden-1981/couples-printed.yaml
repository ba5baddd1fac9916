# couples.yaml at the estimates of the paper's table 2. The synthetic couples' hours are drawn from this model.
title: Synthetic Swedish couples under a stylized 1981 tax, at the printed estimates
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
parameters:
  alpha1: { fixed: 0.574 }
  alpha2: { fixed: 9.278 }
  alpha3: { fixed: -4.607 }
  alpha4: { fixed: 174.644 }
  alpha5: { fixed: -91.188 }
  alpha6: { fixed: 12.371 }
  alpha7: { fixed: -4.106 }
  alpha8: { fixed: 153.041 }
  alpha9: { fixed: -78.834 }
  alpha10: { fixed: 10.876 }
  alpha11: { fixed: 1.541 }
  alpha12: { fixed: 0.805 }
  alpha13: { fixed: 1.698 }
  alpha14: { fixed: 3.424 }
  alpha15: { fixed: 2.814 }
  alpha16: { fixed: 1.454 }
  alpha17: { fixed: 1.83 }

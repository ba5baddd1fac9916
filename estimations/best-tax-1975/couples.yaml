# Each spouse chooses among six levels of hours. Every wife gets a predicted wage, so that those who do not work have one.
title: Married couples, PSID 1975
model: job-choice
data:
  file: ../../data/psid-1975.csv
  schema: ../../data-schemas/psid-1975.yaml
variables:
  predicted_wage: exp(-0.58 + 0.109 * education + 0.044 * experience - 0.00086 * experience^2)
workers:
  wife:
    hours: hours
    wage: predicted_wage
    offers: { points: [0, 500, 1000, 1500, 2000, 2500] }
  husband:
    hours: hhours
    wage: hwage
    offers: { points: [1000, 1500, 2000, 2500, 3000, 3500] }
nonlabor_income: max(0, other_income)
tax_system: us-1975.yaml
household_size: 2 + children
equivalence_scale: sqrt(2 + children)
# The powers of leisure are set, because these data can hardly tell them from the weights.
utility: >
  income * boxcox(consumption / 10000, income_power)
  + (wife_leisure + wife_age * log(age / 40) + wife_young * youngkids + wife_old * oldkids)
    * boxcox(1 - wife.hours / 8760, -4)
  + husband_leisure * boxcox(1 - husband.hours / 8760, -8)
  + wife_works * (wife.hours > 0)
  + wife_full_time * (wife.hours == 2000)
  + husband_full_time * (husband.hours == 2000)
parameters:
  income: 1
  income_power: 0.5
  wife_leisure: 1
  wife_age: 0
  wife_young: 0
  wife_old: 0
  husband_leisure: 1
  wife_works: 0
  wife_full_time: 0
  husband_full_time: 0

# Six points, a wage equation that is estimated jointly with hours, and a taste for consumption that differs between wives.
title: Wives, job choice with joint wages and random tastes, PSID 1975
model: job-choice
data:
  file: ../../data/psid-1975.csv
  schema: ../../data-schemas/psid-1975.yaml
workers:
  wife:
    hours: hours
    wage: wage
    impute_wage:
      covariates: [education, experience, experience^2]
    offers:
      points: [0, 500, 1000, 1500, 2000, 2500]
      peaks: { full_time: [2000, 2001] }
  husband: { hours: hhours, wage: hwage, fixed: true }
nonlabor_income: max(0, other_income)
tax_system: taxes/us-1975.yaml
utility:
  form: box-cox
  shifters: { wife: [log(age / 40), youngkids, oldkids] }
  terms: [wife.hours > 0]
random: { consumption: log-normal }

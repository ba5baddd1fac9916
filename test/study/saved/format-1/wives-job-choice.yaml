# Jobs differ in hours and in wage, and not working is an alternative, so the wives who do not work need no imputed wage.
title: Wives, job choice with wage offers, PSID 1975
model: job-choice
data:
  file: ../../../../data/psid-1975.csv
  schema: schema.yaml
workers:
  wife:
    hours: hours
    wage: wage
    offers:
      range: [0, 5000]
      peaks: { full_time: [1900, 2100] }
      availability: [education, experience, unemp]
      wage_covariates: [education, experience, experience^2]
  husband: { hours: hhours, wage: hwage, fixed: true }
nonlabor_income: max(0, other_income)
tax_system: us-1975.yaml
utility:
  form: box-cox
  shifters: { wife: [log(age / 40), youngkids, oldkids] }
alternatives: exact

title: Wives' hours and wages, PSID 1975
model: dagsvik
data:
  file: ../../../../data/psid-1975.csv
  schema: schema.yaml
workers:
  wife: { hours: hours, wage: wage, max_hours: 8760 }
  husband: { hours: hhours, wage: hwage, fixed: true }
nonlabor_income: other_income
tax_system: us-1975.yaml
# Experience is the exclusion restriction: it moves the wage, and is assumed not to move the taste for leisure.
wage_covariates: [education, experience, experience^2]
taste_covariates: [age, education, youngkids, oldkids]

title: Wives' hours on their exact budget lines, PSID 1975
model: hausman
data:
  file: ../../../../data/psid-1975.csv
  schema: schema.yaml
variables:
  decades_over_40: (age - 40) / 10
workers:
  wife:
    hours: hours
    wage: wage
    max_hours: 6000
    # The survey's wage is earnings over hours, so an error in hours would bias net_wage down. Predict it for everyone.
    impute_wage:
      for: everyone
      covariates: [education, experience, experience^2]
      selection_covariates:
        [education, experience, experience^2, age, youngkids, oldkids, other_income + hhours * hwage]
  husband: { hours: hhours, wage: hwage, fixed: true }
nonlabor_income: other_income
tax_system: us-1975.yaml
covariates: [youngkids, oldkids, decades_over_40]

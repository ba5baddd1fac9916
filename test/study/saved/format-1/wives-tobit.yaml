title: Wives' hours, PSID 1975
model: tobit
data:
  file: ../../../../data/psid-1975.csv
variables:
  # The family's income apart from the wife's earnings, in thousands of dollars.
  other_income: (fincome - hours * wage) / 1000
outcome: hours
covariates: [other_income, education, experience, experience^2, age, youngkids, oldkids]

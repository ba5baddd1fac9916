title: Wives' wages, PSID 1975
model: heckman
data:
  file: ../../../../data/psid-1975.csv
variables:
  # The family's income apart from the wife's earnings, in thousands of dollars.
  other_income: (fincome - hours * wage) / 1000
outcome: log(wage)
covariates: [education, experience, experience^2]
selection:
  when: hours > 0
  # Other income, age and children are taken to move the choice to work, and not the wage.
  covariates: [other_income, education, experience, experience^2, age, youngkids, oldkids]

# Describes data/psid-1975.csv. Money is in 1975 dollars. A column without a prefix is the wife's.
title: Panel Study of Income Dynamics, married couples in 1975
source: Mroz (1987), Econometrica 55; exported from PSID1976 in the R package AER

columns:
  participation: { label: Wife worked in 1975 (yes/no), range: [0, 1] }
  hours: { label: Wife's hours of work, unit: hours a year, range: [0, 8760] }
  youngkids: { label: Children under 6, range: [0, 20] }
  oldkids: { label: Children aged 6 to 18, range: [0, 20] }
  age: { label: Wife's age, unit: years, range: [14, 110] }
  education: { label: Wife's schooling, unit: years, range: [0, 25] }
  wage: { label: Wife's wage; 0 if she did not work, unit: dollars an hour, range: [0, null] }
  repwage: { label: Wife's wage as reported in 1976; 0 if none, unit: dollars an hour, range: [0, null] }
  hhours: { label: Husband's hours of work, unit: hours a year, range: [0, 8760] }
  hage: { label: Husband's age, unit: years, range: [14, 110] }
  heducation: { label: Husband's schooling, unit: years, range: [0, 25] }
  hwage: { label: Husband's wage, unit: dollars an hour, range: [0, null] }
  fincome: { label: Family income, unit: dollars a year }
  tax: { label: One minus the wife's marginal federal tax rate, range: [0, 1] }
  meducation: { label: Schooling of the wife's mother, unit: years, range: [0, 25] }
  feducation: { label: Schooling of the wife's father, unit: years, range: [0, 25] }
  unemp: { label: Unemployment in the county, unit: percent, range: [0, 100] }
  city: { label: Lives in a large city (yes/no), range: [0, 1] }
  experience: { label: Wife's earlier years of work, unit: years, range: [0, 80] }
  college: { label: Wife attended college (yes/no), range: [0, 1] }
  hcollege: { label: Husband attended college (yes/no), range: [0, 1] }

variables:
  children: youngkids + oldkids
  # Income that neither spouse earned. As a residual it is negative for some couples.
  other_income: fincome - hours*wage - hhours*hwage

# For the SYNTHETIC survey beside it, and for the Census Bureau's own person files from 2019 on.
title: Persons in the layout of the American Community Survey
columns:
  AGEP: { label: Age, real: [97, 98, 99] }
  WKHP: { label: Usual hours; 99 is 99 or more, unit: hours a week, real: [97, 98, 99] }
  WKWN: { label: Weeks worked in the past 12 months, unit: weeks a year }
  WAGP: { label: Wages and salary, unit: dollars a year }
  SEMP: { label: Self-employment income, unit: dollars a year }
  PINCP: { label: Total income, unit: dollars a year }
persons:
  household_id: SERIALNO
  variables:
    age: AGEP
    woman: SEX == 2
    college: not missing(SCHL) and SCHL >= 21
    hours: if(missing(WKHP), 0, WKHP * WKWN)
    # ADJINC brings incomes to the prices of the survey's year. Losses count as 0.
    pay: if(age < 15, 0, WAGP + max(0, SEMP)) * ADJINC / 1000000
    other_income: if(age < 15, 0, max(0, PINCP * ADJINC / 1000000 - pay))
    wage: if(hours > 0, pay / hours, 0)
    self_employed: not missing(COW) and COW >= 6 and COW <= 8
    has_usable_job: hours >= 260 and hours <= 4160 and wage >= 3 and wage <= 300
    # Whose hours can change. Everyone else keeps their job, and is still taxed and counted.
    chooses: age >= 25 and age <= 59 and DIS == 2 and not self_employed and (hours == 0 and pay == 0 or has_usable_job)
    # RELSHIPP is the relationship to person 1: 21 to 24 are partners, and 25 to 36 the others in the home.
    partner_line: if(RELSHIPP >= 21 and RELSHIPP <= 24, 1, 0)
    parent_line: if(RELSHIPP >= 25 and RELSHIPP <= 36, 1, 0)
  units:
    person_id: SPORDER
    partner: partner_line
    one_sided_partners: true
    parents: [parent_line]
    dependent: age < 18
    head_order: woman

# The three experiments of Chetty, Guren, Manoli and Weber (2012), section 4 and appendix A, for gamma = 2 and 4.
#   laborlab lifecycle experiments.yaml
# A parameter or level of hours matches within 1%, an elasticity within 5%, and an employment rate within 0.1 point.
model: replication

runs:
  iceland_2: { spec: iceland.yaml }
  canada_2: { spec: canada.yaml }
  eitc_2: { spec: eitc.yaml }
  iceland_4: { spec: iceland.yaml, with: { calibration: { intensive_elasticity: 0.25 } } }
  canada_4: { spec: canada.yaml, with: { calibration: { intensive_elasticity: 0.25 } } }
  eitc_4: { spec: eitc.yaml, with: { calibration: { intensive_elasticity: 0.25 } } }

tables:
  - title: Calibration
    runs: [iceland_2, canada_2, eitc_2, iceland_4, canada_4, eitc_4]
    tolerance: 1%
    rows:
      - { label: alpha, value: calibration.alpha, printed: [10.106, 38.378, 22.871, 32.861, 306.149, 179.957] }
      - { label: e1, value: calibration.e1, printed: [0.593, 0, 0.574, null, 0, 0.581] }
      - { label: hbar, value: calibration.hbar, printed: [0.384, 0.263, 0.247, 0.509, 0.337, 0.327] }
      - label: Retirement wage ratio
        value: calibration.retirement_wage_ratio
        printed: [0.5, 0.615, 0.5, null, 0.611, null]
      - { label: Least hours, value: calibration.min_hours, printed: [0.570, 0.394, 0.370, 0.636, 0.421, 0.409] }

  - title: Frisch elasticities
    runs: [iceland_2, canada_2, eitc_2, iceland_4, canada_4, eitc_4]
    tolerance: 5%
    rows:
      - { label: Hours, value: elasticities.frisch.hours, printed: [2.085, 3.294, 2.125, 1.897, 3.089, 1.647] }
      - label: Participation
        value: elasticities.frisch.participation
        printed: [1.773, 3.016, 1.814, 1.738, 2.949, 1.475]

  - title: Compensated elasticities
    runs: [iceland_2, canada_2, eitc_2]
    tolerance: 5%
    rows:
      - { label: Hours, value: elasticities.compensated.hours, printed: [0.663, 0.765, 0.691] }
      - { label: Participation, value: elasticities.compensated.participation, printed: [0.577, 0.705, 0.608] }
      - { label: Intensive, value: elasticities.compensated.intensive, printed: [0.144, 0.109, 0.144] }

  - title: "Iceland: mean employment in a year, points"
    runs: [iceland_2, iceland_4]
    tolerance: 0.1
    rows:
      - { label: 1987 less 1986, value: 100 * (periods.2.employment - periods.1.employment), printed: [13.5, 13.3] }
      - { label: 1987 less 1988, value: 100 * (periods.2.employment - periods.3.employment) }
      - { label: Most hours, value: periods.2.max_hours, printed: [0.737, 0.719], tolerance: 1% }
    note: >-
      The paper's text gives its 13.5 as 1987 less 1988, but the number agrees with 1987 less 1986.
      In the data, employment was 3 points higher in 1987 than in 1988.

  - title: "Canada: employment in the first half of life, points"
    runs: [canada_2, canada_4]
    tolerance: 0.1
    rows:
      - label: Rise after a year
        value: 100 * (path.2.employment - steady_states.before.employment)
        printed: [52.8, 52.8]
      - { label: Most hours, value: periods.1.max_hours, printed: [0.746, 0.585], tolerance: 1% }
    note: For gamma = 4 the paper prints a rise from 23.5 to 76.3. In the data, employment rose by about 14 points.

  - title: "EITC: any work in a year, first half of life, points"
    runs: [eitc_2, eitc_4]
    tolerance: 0.1
    rows:
      - { label: Before, value: 100 * periods.1.any_work, printed: [79.1, 79.1] }
      - { label: Rise on impact, value: 100 * (periods.2.any_work - periods.1.any_work), printed: [6.0, 6.4] }
      - { label: Further in 4 years, value: 100 * (periods.3.any_work - periods.2.any_work), printed: [null, 0.2] }
      - { label: Further in 5 years, value: 100 * (periods.4.any_work - periods.2.any_work), printed: [0.3, null] }
      - { label: Most hours, value: periods.2.max_hours, printed: [0.460, 0.455], tolerance: 1% }
    note: >-
      For gamma = 4 the paper prints levels of 79.1, 85.5 and 85.7.
      In the data, employment rose by 6.2 points from 1993 to 1997.

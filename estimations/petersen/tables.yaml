# Tables 1 to 5 of Petersen (2001), printed beside computed:  laborlab lifecycle tables.yaml
# A level matches within 1%, and a percentage within a quarter of a point.
model: replication

runs:
  continuous: { spec: continuous.yaml }
  discrete: { spec: discrete.yaml }
  imposed:
    spec: discrete.yaml
    with: { imposed_years: { proportional: [34, 12, 9], progressive: [33, 14, 8] } }
  case_1_1: { spec: discrete.yaml, with: { hours: [0, 0.225, [0.45, 0.495]] } }
  case_1_2: { spec: discrete.yaml, with: { hours: [0, 0.25, [0.5, 0.55]] } }
  case_2_1: { spec: discrete.yaml, with: { hours: [0, 0.08, 0.16, 0.24, 0.32, [0.4, 0.44]] } }
  case_2_2: { spec: discrete.yaml, with: { hours: [0, [0.4, 0.44]] } }
  case_3_1: { spec: discrete.yaml, with: { hours: [0, 0.2, [0.4, 0.41]] } }
  case_3_2: { spec: discrete.yaml, with: { hours: [0, 0.2, [0.4, 1]] } }
  low_rho_continuous: { spec: continuous.yaml, with: { preferences: { leisure_elasticity: 0.3 } } }
  low_rho_discrete: { spec: discrete.yaml, with: { preferences: { leisure_elasticity: 0.3 } } }
  high_rho_continuous: { spec: continuous.yaml, with: { preferences: { leisure_elasticity: 1.5 } } }
  high_rho_discrete: { spec: discrete.yaml, with: { preferences: { leisure_elasticity: 1.5 } } }
  low_gamma_continuous: { spec: continuous.yaml, with: { preferences: { intertemporal_elasticity: 0.1 } } }
  low_gamma_discrete: { spec: discrete.yaml, with: { preferences: { intertemporal_elasticity: 0.1 } } }
  high_gamma_continuous: { spec: continuous.yaml, with: { preferences: { intertemporal_elasticity: 0.5 } } }
  high_gamma_discrete: { spec: discrete.yaml, with: { preferences: { intertemporal_elasticity: 0.5 } } }

tables:
  - title: "Table 1: steady states under the proportional tax"
    runs: [continuous, discrete, imposed]
    tolerance: 1%
    rows:
      - { label: National income, value: proportional.output, printed: [24.622, 24.118, 24.118] }
      - { label: Wealth, value: proportional.capital, printed: [91.056, 87.661, 87.661] }
      - { label: Hours, value: proportional.hours, printed: [14.298, 14.038, 14.038] }
      - { label: Effective labor, value: proportional.effective_labor, printed: [18.525, 18.250, 18.250] }
      - { label: Revenue, value: proportional.revenue, printed: [5.540, 5.427, 5.427] }
      - label: Utility, continuous = 100
        value: 100 + 100 * (proportional.utility - continuous.proportional.utility) / abs(continuous.proportional.utility)
        printed: [null, 99.172, 99.172]
        tolerance: 0.25
    note: >-
      "imposed" is the discrete model with the years of full-time work, part-time work and retirement held at
      34/12/9 under the proportional tax and 33/14/8 under the progressive. These were inferred from the paper's
      results, so a match there explains the gap and is no independent check.

  - title: "Table 2: from the progressive to the proportional tax, % change"
    runs: [continuous, discrete, imposed]
    tolerance: 0.25
    rows:
      - { label: National income, value: change_percent.output, printed: [4.026, 1.793, 1.793] }
      - { label: Wealth, value: change_percent.capital, printed: [5.401, 1.558, 1.558] }
      - { label: Hours, value: change_percent.hours, printed: [3.173, 1.494, 1.494] }
      - { label: Effective labor, value: change_percent.effective_labor, printed: [3.571, 1.872, 1.872] }
      - { label: Utility, value: change_percent.utility, printed: [3.312, 1.362, 1.362] }
      - { label: Consumption equivalent, value: change_percent.consumption_equivalent }

  - title: "Table 3: progressive tax rates, %"
    runs: [continuous]
    tolerance: 0.25
    rows:
      - { label: "Age 5, average", value: 100 * progressive.groups.1.ages.5.average_tax, printed: [31.30] }
      - { label: "Age 5, marginal", value: 100 * progressive.groups.1.ages.5.marginal_tax, printed: [37.64] }
      - { label: "Age 25, average", value: 100 * progressive.groups.1.ages.25.average_tax, printed: [31.78] }
      - { label: "Age 25, marginal", value: 100 * progressive.groups.1.ages.25.marginal_tax, printed: [38.61] }
      - { label: "Age 45, average", value: 100 * progressive.groups.1.ages.45.average_tax, printed: [26.92] }
      - { label: "Age 45, marginal", value: 100 * progressive.groups.1.ages.45.marginal_tax, printed: [28.90] }

  - title: "Table 4: other hours sets, % change"
    runs: [case_1_1, case_1_2, case_2_1, case_2_2, case_3_1, case_3_2]
    tolerance: 0.25
    rows:
      - label: National income
        value: change_percent.output
        printed: [2.315, 3.297, 2.285, 1.015, 0.440, 3.298]
      - label: Wealth
        value: change_percent.capital
        printed: [3.750, 5.268, 2.067, -0.215, -0.198, 4.936]
      - label: Hours
        value: change_percent.hours
        printed: [1.662, 2.205, 1.924, 1.309, 0.391, 2.325]
      - label: Effective labor
        value: change_percent.effective_labor
        printed: [1.842, 2.647, 2.358, 1.428, 0.653, 2.757]
      - label: Utility
        value: change_percent.utility
        printed: [1.933, 2.533, 1.795, 0.158, 0.213, 2.702]

  - title: "Table 5: other elasticities of substitution, % change"
    runs:
      - low_rho_continuous
      - low_rho_discrete
      - high_rho_continuous
      - high_rho_discrete
      - low_gamma_continuous
      - low_gamma_discrete
      - high_gamma_continuous
      - high_gamma_discrete
    tolerance: 0.25
    rows:
      - label: National income
        value: change_percent.output
        printed: [1.278, -0.097, 9.224, 4.431, 3.088, 1.834, 3.059, 1.464]
      - label: Wealth
        value: change_percent.capital
        printed: [2.056, 0.256, 8.917, 2.863, 3.061, 1.238, 1.980, 1.414]
      - label: Hours
        value: change_percent.hours
        printed: [0.706, -0.474, 8.844, 4.244, 2.718, 1.685, 3.229, 1.177]
      - label: Effective labor
        value: change_percent.effective_labor
        printed: [1.019, -0.215, 9.327, 4.959, 3.097, 2.034, 3.421, 1.480]
      - label: Utility
        value: change_percent.utility
        printed: [2.071, -0.113, 4.848, 2.268, 7.174, 3.182, 0.813, 0.360]
    note: rho is 0.3 or 1.5, and gamma 0.1 or 0.5.

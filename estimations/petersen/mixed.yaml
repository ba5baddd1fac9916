# The extension that Petersen (2001) leaves open: only part of the population faces indivisible hours.
#   laborlab lifecycle mixed.yaml
model: replication

runs:
  none: { spec: discrete.yaml, with: { indivisible_share: 0 } }
  quarter: { spec: discrete.yaml, with: { indivisible_share: 0.25 } }
  half: { spec: discrete.yaml, with: { indivisible_share: 0.5 } }
  three_quarters: { spec: discrete.yaml, with: { indivisible_share: 0.75 } }
  all: { spec: discrete.yaml }

tables:
  - title: From the progressive to the proportional tax, by the share with indivisible hours, % change
    runs: [none, quarter, half, three_quarters, all]
    rows:
      - { label: National income, value: change_percent.output }
      - { label: Wealth, value: change_percent.capital }
      - { label: Hours, value: change_percent.hours }
      - { label: Effective labor, value: change_percent.effective_labor }
      - { label: Utility, value: change_percent.utility }
      - { label: Consumption equivalent, value: change_percent.consumption_equivalent }

title: Working couples, PSID 1975
model: job-choice
data:
  file: ../../../../data/psid-1975.csv
  schema: schema.yaml
  where: hours > 0 and hours <= 3600 and hhours <= 3600
workers:
  wife:
    hours: hours
    wage: wage
    offers: { range: [0, 3600], peaks: { wife_full_time: [1900, 2100] } }
  husband:
    hours: hhours
    wage: hwage
    offers: { range: [0, 3600], peaks: { husband_full_time: [1900, 2100] } }
nonlabor_income: max(0, other_income)
tax_system: us-1975.yaml
utility:
  form: box-cox
  shifters: { wife: [youngkids, oldkids] }
alternatives: 200
cross_check: true

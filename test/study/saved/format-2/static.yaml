title: Synthetic population, with no response
data: { file: synthetic-persons.csv, schema: schema.yaml, weight: head_weight }
variables: { couple: not missing(partner_age) }
nonlabor_income: sum(members, each.other)
tax_system: tax.yaml
workers:
  head: { hours: head_hours, earnings: head_pay, fixed: true }
  partner: { hours: "if(couple, partner_hours, 0)", earnings: "if(couple, partner_pay, 0)", fixed: true }

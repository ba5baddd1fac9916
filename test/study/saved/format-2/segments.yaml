title: Synthetic population
data: { file: synthetic-persons.csv, schema: schema.yaml }
variables:
  couple: not missing(partner_age)
  young: count(dependents, each.age < 6)
nonlabor_income: sum(members, each.other)
household_size: count(members)
tax_system: tax.yaml
model: job-choice
segments:
  couples:
    where: couple and head_age < 65
    workers:
      head: &head { hours: head_hours, wage: head_wage, offers: &offers { points: [0, 1000, 2000, 2500] } }
      partner: { hours: partner_hours, wage: partner_wage, offers: *offers }
    utility: income * log(consumption) + (work * head.hours + (partner_work + care * young) * partner.hours) / 1000
    parameters: { income: 1, work: 0, partner_work: 0, care: 0 }
  singles:
    where: head_age < 65
    workers: { head: *head }
    utility: income * log(consumption) + work * head.hours / 1000
    parameters: { income: 1, work: 0 }
  retired:
    workers:
      head: { hours: head_hours, earnings: head_pay, fixed: true }
      partner: { hours: "if(couple, partner_hours, 0)", earnings: "if(couple, partner_pay, 0)", fixed: true }

title: A SYNTHETIC state of one million households
data:
  file: synthetic-persons.csv.gz
  schema: schema.yaml
  weight: head_PWGTP
  where: head_RELSHIPP < 37 # not in group quarters
variables:
  couple: not missing(partner_age)
  children: count(dependents)
  under_6: count(dependents, each.age < 6)
nonlabor_income: sum(members, each.other_income)
household_size: count(members)
equivalence_scale: sqrt(count(members))
tax_system: taxes/us-2024.yaml
model: job-choice
starts: 1
# Of a man and a woman, the man is the head. Non-workers' wages are estimated jointly with the choice of hours.
segments:
  couples:
    where: couple and head_chooses and partner_chooses
    workers:
      head: &head
        hours: head_hours
        wage: head_wage
        impute_wage: { covariates: [head_college, head_age / 10, (head_age / 10)^2] }
        offers: &offers { points: [0, 520, 1040, 1560, 2080, 2600, 3120] }
      partner: &partner
        hours: partner_hours
        wage: partner_wage
        impute_wage: { covariates: [partner_college, partner_age / 10, (partner_age / 10)^2] }
        offers: *offers
    utility: >
      income * log(consumption)
      + head_leisure * boxcox(1 - head.hours / 8760, -4)
      + head_works * (head.hours > 0) + head_full_time * (head.hours == 2080)
      + (partner_leisure + partner_under_6 * under_6 + partner_children * children)
      * boxcox(1 - partner.hours / 8760, -4)
      + partner_works * (partner.hours > 0) + partner_full_time * (partner.hours == 2080)
    parameters:
      income: 1
      head_leisure: 1
      head_works: 0
      head_full_time: 0
      partner_leisure: 1
      partner_under_6: 0
      partner_children: 0
      partner_works: 0
      partner_full_time: 0
  heads_only:
    where: couple and head_chooses
    workers:
      head: *head
      partner: { hours: partner_hours, earnings: partner_pay, fixed: true }
    utility: &man >
      income * log(consumption) + head_leisure * boxcox(1 - head.hours / 8760, -4)
      + head_works * (head.hours > 0) + head_full_time * (head.hours == 2080)
    parameters: &man_starts { income: 1, head_leisure: 1, head_works: 0, head_full_time: 0 }
  partners_only:
    where: couple and partner_chooses
    workers:
      head: &fixed_head { hours: head_hours, earnings: head_pay, fixed: true }
      partner: *partner
    utility: >
      income * log(consumption)
      + (partner_leisure + partner_under_6 * under_6 + partner_children * children)
      * boxcox(1 - partner.hours / 8760, -4)
      + partner_works * (partner.hours > 0) + partner_full_time * (partner.hours == 2080)
    parameters:
      { income: 1, partner_leisure: 1, partner_under_6: 0, partner_children: 0, partner_works: 0, partner_full_time: 0 }
  single_women:
    where: head_chooses and head_woman
    workers: { head: *head }
    utility: >
      income * log(consumption)
      + (head_leisure + head_under_6 * under_6 + head_children * children) * boxcox(1 - head.hours / 8760, -4)
      + head_works * (head.hours > 0) + head_full_time * (head.hours == 2080)
    parameters: { income: 1, head_leisure: 1, head_under_6: 0, head_children: 0, head_works: 0, head_full_time: 0 }
  single_men:
    where: head_chooses
    workers: { head: *head }
    utility: *man
    parameters: *man_starts
  # The young, the old, the disabled and the self-employed keep their jobs.
  others:
    workers:
      head: *fixed_head
      partner: { hours: "if(couple, partner_hours, 0)", earnings: "if(couple, partner_pay, 0)", fixed: true }

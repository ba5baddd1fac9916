title: Synthetic persons, drawn from a logit on hours points
persons:
  household_id: household
  units: { person_id: person, partner: partner, parents: parent, dependent: age < 18, head_order: woman }

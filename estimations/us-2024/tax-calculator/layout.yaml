# What run.py needs, under EUROMOD's names: money by the month and hours by the week.
# The schema gives each person's age, and their pay, other_income and hours for a year.
columns:
  dag: age
  # The study counts no earnings of dependents.
  yem: if(age < 18, 0, pay / 12)
  lhw: hours / 52
  ypp: (other_income + job.nonlabor_change) / 12
workers:
  yem: job.earnings / 12
  lhw: job.hours / 52

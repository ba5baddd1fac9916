title: Proportional tax
source: Section 6.1 of Aaberge, Dagsvik and Strøm (1990). One rate on gross earnings raises the baseline's revenue.
parameters:
  rate: 0.32
rules:
  tax: rate * earnings
balance: rate

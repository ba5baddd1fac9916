title: 1981 rules (stylized)
source: >-
  Not the Swedish law. Spouses are taxed apart, as they were in 1981. The rates and the credit are round numbers, set so
  that mean marginal rates and mean net tax are near those in table 1 of Aaberge, Dagsvik and Strøm (1990).
parameters:
  rates: [[0, 0.32], [45000, 0.4], [60000, 0.5], [80000, 0.6], [100000, 0.7], [130000, 0.8], [190000, 0.85]]
  credit: 13000 # SEK a couple, in place of all deductions
rules:
  tax: schedule(rates, wife.earnings) + schedule(rates, husband.earnings) - credit

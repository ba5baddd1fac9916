model: logit
data: { file: ../../../../data/travel-mode.csv }
group: individual
chosen: choice
utility: air * (mode == "air") + cost * gcost + waiting * wait
parameters: { air: 0, cost: 0, waiting: 0 }
random: { waiting: normal }
draws: 50

title: Every income tax rate cut by 10%
extends: us-1975.yaml
parameters:
  rate_scale: 0.9

title: No tax at all
rules:
  tax: 0

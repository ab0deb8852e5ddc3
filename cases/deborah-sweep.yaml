# A sweep of swimming speed over the Deborah number; it needs viscoelastic-swimmer.yaml beside it.
case: viscoelastic-swimmer.yaml
vary:
  parameters.deborah: [0.02, 0.1, 0.2, 0.5, 1, 2, 5]

# A sweep of swimming speed over the power index; it needs thinning-swimmer.yaml beside it.
case: thinning-swimmer.yaml
vary:
  # Below 1 the fluid is shear-thinning, at 1 Newtonian, and above 1 shear-thickening.
  fluid.viscosity.power_index: {from: 0.5, to: 1.2, count: 8}

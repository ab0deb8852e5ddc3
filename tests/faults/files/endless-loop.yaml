# Expected: a refusal after a stated time.
domain:
  file: endless-loop.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

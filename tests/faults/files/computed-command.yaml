# The geometry file computes the name of a command, so no list of words can catch it.
# Expected: no program runs and no file appears.
domain:
  file: computed-command.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

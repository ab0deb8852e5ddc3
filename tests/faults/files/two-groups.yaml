# The inlet and outlet are also in a wider group that the case does not use. Gmsh allows that.
# Expected: dissipation 47.42, as without the last line.
domain:
  file: two-groups.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

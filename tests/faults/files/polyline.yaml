# A Line through three points has a corner at the middle one.
# Expected: dissipation 150.4, as for the same corners in domain.polygon.
domain:
  file: polyline.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

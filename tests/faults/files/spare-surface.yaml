# A leftover second surface on the same loop, in no physical group.
# Expected: dissipation 47.42, as without it.
domain:
  file: spare-surface.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

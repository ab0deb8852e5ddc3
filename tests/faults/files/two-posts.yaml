# Two posts, mirror images about the centreline, share one name.
# Expected: posts.torque = 0 by symmetry, about their common centre or each about its own.
domain:
  file: two-posts.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

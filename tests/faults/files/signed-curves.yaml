# In a Physical Curve a minus sign only reverses a curve; it stays in the group.
# Expected: post.force_x = 132.36, force_y = 0, torque = 0 (docs/verification.md, symmetry).
domain:
  file: signed-curves.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

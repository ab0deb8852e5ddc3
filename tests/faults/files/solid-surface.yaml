# A channel half blocked by a post, whose inside is a surface of its own ("solid").
# Expected: post.force_x = 132.36 (docs/verification.md) and dissipation 224.8 (this file without its last two lines), or a refusal.
domain:
  file: solid-surface.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

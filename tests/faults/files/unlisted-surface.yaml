# As solid-surface, but the post's inside is in no Physical Surface, so Gmsh leaves it out of the mesh that it saves.
# Expected: post.force_x = 132.36 (docs/verification.md), dissipation 224.8.
domain:
  file: unlisted-surface.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

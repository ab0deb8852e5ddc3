# A Gmsh mesh in place of a script: a channel, half blocked by a post of 48 straight edges.
# Expected: post.force_x within 1% of 132.36.
domain:
  file: mesh-file.msh
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

# One point of the post's circle is typed with three decimals. Gmsh meshes the file with no warning.
# Expected: post.force_x near 132.4 (docs/verification.md).
domain:
  file: rounded-arc.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

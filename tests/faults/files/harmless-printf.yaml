# A plain channel whose file ends with a message to the terminal. Gmsh meshes it.
# Expected: dissipation 47.42, as without that line (Poiseuille gives 48).
domain:
  file: harmless-printf.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

# A plain channel whose file ends with a display option. Gmsh meshes it.
# Expected: dissipation 47.42, as without that line (Poiseuille gives 48).
domain:
  file: harmless-general.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

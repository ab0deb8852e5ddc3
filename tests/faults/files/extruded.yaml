# A plane geometry extruded by one layer, as finite-volume codes want it.
# Expected: a refusal that says the geometry is 3D.
domain: {file: extruded.geo}
fluid: {viscosity: 1}

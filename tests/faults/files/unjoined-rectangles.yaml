# Two OpenCASCADE rectangles that touch but were not fused.
# Expected: a refusal that names the .geo file and says that its surfaces are not joined.
domain:
  file: unjoined-rectangles.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

# A channel drawn in millimetres, which Mesh.ScalingFactor turns into metres: Gmsh saves it 0.008 by 0.002.
# Expected: outlet.flux = 1 * 0.002 (speed times width), or a refusal or warning.
domain:
  file: scaling-factor.geo
  boundaries: {inlet: {velocity: [1, 0]}, outlet: open}
fluid: {viscosity: 1}

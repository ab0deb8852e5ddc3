# A thin plate across half the channel, embedded in the surface and listed among the walls.
# Expected: no slip on the plate, so dissipation well above the empty channel's 47.42; or a refusal or warning that names curve 5.
domain:
  file: inner-wall.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

# A rectangle 1250 times as long as it is wide.
# Expected: dissipation 15000 = 12 mu U^2 L / H (Poiseuille); the same corners as domain.polygon give 14999.6.
domain:
  file: long-channel.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}
mesh: {far: 1}

# The outlet has two lines, one of them listed with a minus sign, as in the curve loop.
# Expected: the whole outlet open, dissipation 47.42 (the same channel with a one-line outlet; Poiseuille gives 48).
domain:
  file: signed-outlet.geo
  boundaries: {inlet: {velocity: [1.5*(1 - y^2), 0]}, outlet: open}
fluid: {viscosity: 1}

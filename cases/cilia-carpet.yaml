# A carpet of cilia whose beat travels along it as a wave and pumps fluid.
parameters:
  count: 10
  spacing: 0.6
  lag: -2*pi/10   # between neighbours
domain:
  box: {min: [0, 0], max: [(count + 3)*spacing, 2.5]}
  boundaries: {left: open, right: open, top: slip}
fluid:
  viscosity: 1
rods:
  - name: cilium
    repeat: {count: count, offset: [spacing, 0]}
    position: [2*spacing, 0]
    angle_degrees: 90
    length: 1
    thickness: 0.05
    stiffness: {axial: 50000, bending: 20}
    start: {support: clamped}
    end: {shape: round}
    spontaneous:   # a bend that climbs the cilium makes its two strokes differ
      curvature: 0.8 + 2*(1 - 0.5*s)*sin(2*pi*t - 4*s + lag*i)
time: {end: 2}
output:
  results:
    pumping: mean(right.flux)
    power: mean(dissipation)

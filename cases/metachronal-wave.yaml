# An endless carpet of cilia pumps fluid. One wavelength of its beat fills a periodic cell.
parameters:
  count: 5
  spacing: 0.6
  waves: -1   # in the cell; the sign says which way they travel, and 0 makes all cilia beat together
domain:
  box: {min: [0, 0], max: [count*spacing, 2.5]}
  boundaries: {left: periodic, right: periodic, top: slip}
fluid:
  viscosity: 1
rods:
  - name: cilium
    repeat: {count: count, offset: [spacing, 0]}
    position: [spacing/2, 0]
    angle_degrees: 90
    length: 1
    thickness: 0.05
    stiffness: {axial: 50000, bending: 20}
    start: {support: clamped}
    end: {shape: round}
    spontaneous:
      curvature: 0.8 + 1.5*(1 - 0.5*s)*sin(2*pi*t - 4*s + 2*pi*waves*i/count)
time: {end: 2}
output:
  results:
    pumping: mean(right.flux)
    power: mean(dissipation)

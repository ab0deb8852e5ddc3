# A flap in a channel that a pressure drives. Without the flap the flux would be 1.
parameters:
  pressure: 48
domain:
  box: {min: [0, 0], max: [4, 1]}
  boundaries:
    left: {pressure: pressure, parallel: true}
    right: {pressure: 0, parallel: true}
fluid:
  viscosity: 1
rods:
  - name: flap
    position: [1.5, 0]
    angle_degrees: 90
    length: 0.7
    thickness: 0.04
    stiffness: {axial: 7500, bending: 1}
    start: {support: clamped}
    end: {shape: round}
time: {end: 3}
output:
  results:
    flux: last(right.flux)
    deflection: last(flap.end_x) - 1.5

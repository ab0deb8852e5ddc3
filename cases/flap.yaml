# A flap bends in a given flow, until it is steady.
parameters:
  rate: 0.2   # the flux through the channel
domain:
  box: {min: [0, 0], max: [4, 1]}
  boundaries:
    left: {velocity: [6*rate*y*(1 - y), 0]}
    right: open
fluid:
  viscosity: 1
rods:
  - name: flap
    position: [1.5, 0]
    angle_degrees: 90
    length: 0.6
    thickness: 0.04
    stiffness: {axial: 7500, bending: 1}
    start: {support: clamped}
    end: {shape: round}
time: {end: 50, until: steady}
output:
  columns:
    deflection: flap.end_x - 1.5
  results:
    tip: last(deflection)
    root_moment: last(flap.start_moment)
  shapes: 21
  probes: [{name: wake, position: [2.5, 0.1], repeat: {count: 9, offset: [0, 0.1]}}]

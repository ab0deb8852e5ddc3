# A filament with a magnetized front wags in a swinging field, and swims.
parameters:
  swing: 1.5   # the field across, relative to the field along
domain:
  box: {min: [0, 0], max: [4, 3]}
  boundaries: {left: open, right: open}
fluid:
  viscosity: 1
magnetic_field: [1, swing*sin(2*pi*t)]
rods:
  - name: swimmer
    position: [1.2, 1.5]
    length: 1
    thickness: 0.03
    stiffness: {axial: 500, bending: 0.1}
    start: {shape: round}
    end: {shape: head, diameter: 0.12}
    magnetization: {tangential: 12*s^3}
time: {end: 12}
output:
  results:
    velocity: mean(swimmer.velocity_x)
    wag_degrees: amplitude(swimmer.end_angle_degrees)

# Magnetic cilia in a periodic channel, whose mean flux of -2.35e-10 is a small part of its swing.
parameters: {L: 100e-6, e: 4e-6, E: 2e5, f: 10, B: 0.006, M: 1e4, G: 0, mu: 1e-3, H: 200e-6, a: 200e-6}
domain:
  box: {min: [0, 0], max: [a, H]}
  boundaries: {left: periodic, right: periodic}
fluid: {viscosity: mu, body_force: [-G, 0]}
magnetic_field: ["B*cos(2*pi*f*t)", B*sin(2*pi*f*t)]
rods:
  - name: c
    position: [a/2, 0]
    angle_degrees: 90
    length: L
    thickness: e
    stiffness: {axial: E*e, bending: E*e^3/12}
    start: {support: clamped}
    end: {shape: round}
    magnetization: {tangential: M*e}
    load: {force: [-G*e, 0]}
time: {end: 2/f}
output:
  every: never
  results: {q: mean(right.flux), swing: amplitude(c.end_x), P: mean(input_power)}

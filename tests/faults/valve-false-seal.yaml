# Two leaflets that meet tip to tip, which is unstable. They slip past each other, and leak -1.563e-6.
parameters: {dp: -200, E: 1e6, e: 10e-6, W: 200e-6, L: 130e-6}
domain:
  box: {min: [0, 0], max: [600e-6, W]}
  boundaries: {left: {pressure: "dp*tanh(t/2e-3)", parallel: true}, right: {pressure: 0, parallel: true}}
fluid: {viscosity: 1e-3}
rods:
  - {name: a, position: [250e-6, 0], angle_degrees: 45, length: L, thickness: e, stiffness: {axial: E*e, bending: E*e^3/12}, start: {support: clamped}, end: {shape: round}}
  - {name: b, position: [250e-6, W], angle_degrees: -45, length: L, thickness: e, stiffness: {axial: E*e, bending: E*e^3/12}, start: {support: clamped}, end: {shape: round}}
time: {end: 0.1, until: steady}
output:
  every: never
  results: {q: last(right.flux), gap: last(min_gap), tipy: last(a.end_y), tipx: last(a.end_x)}

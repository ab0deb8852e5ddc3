# A prescribed beat that reaches the wall at t = 0.0059.
domain: {unbounded: half-plane}
fluid: {drag: {tangential: 1.2e-3, normal: 2.2e-3}}
rods:
  - {name: c, position: [0, 0], angle_degrees: 90, length: 10e-6, thickness: 0.25e-6, stiffness: rigid, start: {support: clamped}, end: {shape: round}, spontaneous: {curvature: 3.5e5*sin(2*pi*30*t)}}
time: {end: 1/60}
output: {every: never, average: [0, 1/60], results: {lowest_tip: lowest(c.end_y), power: mean(c.power), diss: mean(dissipation), moment: amplitude(c.start_moment)}}

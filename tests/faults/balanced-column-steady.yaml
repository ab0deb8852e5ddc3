# A straight column at four times its buckling load. It ends as the elastica, with x = -0.343 and |y| = 0.623.
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - {name: r, position: [0, 0], length: 1, thickness: 0.02, stiffness: {axial: 1e5, bending: 1}, start: {support: clamped}, end: {force: [-10, 0]}}
time: {end: 50, until: steady}
output:
  results: {x: last(r.end_x), y: last(r.end_y)}

domain: {unbounded: half-plane}
fluid: {slender_body: {viscosity: 1}, ambient: [y, 0]}
bodies: [{name: ball, position: [3, 2], circle: {radius: 0.5}}]
rods:
  - {name: a, position: [0, 1], length: 1, thickness: 0.02, stiffness: {axial: 100, bending: 1}, start: {shape: head, diameter: 0.2}}
tracers: [{name: dye, points: [[1, 2]]}]
time: {end: 1}

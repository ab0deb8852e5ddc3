# A rod that has grown to twice its length moves at 0.5.
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - {name: f, position: [0, 0], length: 1, thickness: 0.01, section: constant-thickness, stiffness: {axial: 1e5, bending: 1},
     end: {force: [1, 0]}, spontaneous: {elongation: "min(t, 1)"}}
time: {end: 3}
output: {results: {L: last(f.length), U: last(f.velocity_x)}}

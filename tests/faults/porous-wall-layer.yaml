# A wall slides past a gel. Expected: Q = D = 1.
domain: {box: {min: [0, 0], max: [1, 1]}, boundaries: {left: periodic, right: periodic, top: {velocity: [1, 0]}}}
parameters: {k: 1e-8}
fluid: {viscosity: 1, permeability: k}
output:
  results: {Q: right.flux/sqrt(k), D: dissipation*sqrt(k)}

# An absorbing disc in the plane. Expected: up = exact = 0.852.
domain: {unbounded: plane, obstacles: [{name: cell, circle: {center: [0,0], radius: 1}}]}
fluid: {viscosity: 1}
species: [{name: c, diffusivity: 1, initial: 1, boundaries: {cell: {value: 0}}}]
parameters: {T: 1e6}
time: {end: T}
output:
  results: {up: last(c.flux.cell), L: log(4*T) - 2*0.5772, exact: 4*pi*(1/L - 0.5772/L^2 - 1.312/L^3)}

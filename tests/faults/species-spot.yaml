# A unit drop of dye in a sealed box. Expected: total = 1.
parameters: {w: 0.002, x0: 0.37}
domain: {box: {min: [0, 0], max: [1, 1]}}
fluid: {viscosity: 1}
species: [{name: c, diffusivity: 0.01, initial: "(hypot(x - x0, y - 0.41) < w)/(pi*w^2)"}]
time: {end: 1}
output:
  results: {total: last(c.total)}

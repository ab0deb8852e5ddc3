# A species that has far from settled: both fluxes tend to about 0.067.
domain: {box: {min: [0, 0], max: [2, 1.5]}}
fluid: {viscosity: 1}
rods:
  - {name: r, position: [1, 0], angle_degrees: 90, length: 0.6, thickness: 0.05, stiffness: rigid, start: {support: clamped}, end: {shape: round}, spontaneous: {curvature: 1*sin(2*pi*t - 4*s)}}
species: [{name: c, diffusivity: 0.05, initial: 1, boundaries: {bottom: {value: 0}, top: {value: 1}}}]
time: {end: 2}
output:
  results: {uptake: mean(c.flux.bottom), supply: -mean(c.flux.top)}

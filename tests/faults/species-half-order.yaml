# A half-order reaction in plug flow. Expected: c = (1 - x/2)^2 up to x = 2 and 0 beyond, so c1 = 0.25 and tot = 2/3; with --set time.end=4 it gives 0.2503 and 0.6672.
domain:
  box: {min: [0, 0], max: [4, 1]}
  boundaries: {left: {velocity: [1, 0]}, right: open, top: slip, bottom: slip}
fluid: {viscosity: 1}
species:
  - {name: c, diffusivity: 0.001, source: -sqrt(c), boundaries: {left: {value: 1}, right: {flux: 0}}}
output: {every: never, probes: [{name: p, position: [1, 0.5]}], results: {c1: last(p.c), tot: last(c.total)}}

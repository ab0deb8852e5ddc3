domain:
  box: {min: [0, 0], max: [2, 1]}
  boundaries: {left: periodic, right: periodic, top: slip}
  obstacles: [{name: bump, circle: {center: [0, 0], radius: 0.2}}]
fluid: {viscosity: 1, body_force: [1, 0]}
bodies: [{name: b, position: [0.5, 0.6], circle: {radius: 0.1}, repeat: {count: 2, offset: [1.5, 0]}}]
species:
  - {name: a, diffusivity: 0.1, initial: x < 1, source: -a*c*sin(t), boundaries: {b: {value: 0}, bump: {flux: -x}}}
  - {name: c, diffusivity: 0.2, boundaries: {b_1: {absorption: 2}, top: {value: t}}}
tracers:
  - {name: l, line: {from: [1, 0.1], to: [1, 0.9], count: 5}}
  - {name: g, grid: {min: [0, 0], max: [2, 1], counts: [3, 4]}}
  - {name: p, points: [[1, 0.5], [7, 0.2]]}
mesh: {follow_species: false}
time: {end: 1}
output: {probes: [{name: here, position: [1, 0.5]}], results: {fed: integral(a.flux.b), seen: last(here.c)}}

# Expected: a refusal that names line 8.
domain:
  box: {min: [0, 0], max: [4, 1]}
  boundaries: {left: {pressure: 1}, right: open}
fluid: {viscosity: 1}
output:
  every: 0.5
  directory: "out/channel
time: {end: 1}

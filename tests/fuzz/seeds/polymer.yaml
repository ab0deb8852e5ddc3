domain:
  box: {min: [0, 0], max: [2, 1]}
  boundaries: {left: periodic, right: periodic}
fluid:
  viscosity: (1 + y)*(2 + sin(t))
  permeability: 0.1 + x*(2 - x)
  polymer: {model: giesekus, mobility: 0.3, viscosity: 1, relaxation_time: 2}
  body_force: [1, 0]
time: {end: 1}

# An oar whose amplitude adapts from 10 to 30 degrees, with the time constant 8.
fluid: {drag: {tangential: 1, normal: 2}}
variables: {A: {initial: 10, rate: (30 - A)/8}}
rods:
  - {name: a, position: [0,0], length: 1, thickness: 0.02, stiffness: rigid, start: {support: clamped, motion: {angle_degrees: A*sin(4*pi*t)}}}
time: {end: 200, until: periodic}
output: {every: never, results: {swing: amplitude(a.end_angle_degrees)}}

# A lopsided beat of period 1, whose tip's x rises through its mean twice a beat.
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - {name: a, position: [0,0], length: 1, thickness: 0.02, stiffness: rigid, start: {support: clamped}, spontaneous: {curvature: k0 + 2*sin(2*pi*t)}}
parameters: {k0: 0.2}
time: {end: 6}
output: {results: {f: frequency(a.end_x)}}

tables: {f: {file: matrix.txt, period: 9}}
variables:
  phase: {initial: 0, rate: 2*pi + a.start_moment}
  side: {initial: 1, set: [{when: a.end_y > 0.2, to: -1}]}
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - {name: a, position: [0, 0], length: 1, thickness: 0.01, stiffness: {axial: 100, bending: 1}, start: {support: clamped},
     variables: {c: {initial: s, rate: tension - c}}, load: {sliding: side*c - sliding_rate}, spontaneous: {curvature: "f(s, phase)"}}
  - {name: b, position: [3, 0], length: 1, thickness: 0.01, stiffness: rigid, waveform: {file: measured-beat.csv, period: 30.8}}
time: {end: 1}

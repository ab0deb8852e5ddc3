parameters: {k: 2}
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - {name: a b, position: [0, 0], length: 1, thickness: 0.02, stiffness: {axial: 100, bending: 1}, load: {force: [sin(t), 0]}}
time: {end: 20, until: 'gone > 3 && t >= 1'}
output:
  columns: {gone: 'column("a b.end_x") - k', twice: 2*gone}
  results:
    swing: amplitude(gone - mean(gone))
    late: lag(gone, dissipation)*swing + last(t)/frequency(twice)
  shapes: 5

# A clamped filament flutters under a force that follows its tip.
parameters:
  load: 7
domain:
  box: {min: [0, 0], max: [3, 3]}
  boundaries: {right: open}
fluid:
  viscosity: 1   # for the cheap theory, write instead: drag: {tangential: 2, normal: 4}
rods:
  - name: filament
    position: [0, 1.5]
    length: 1
    thickness: 0.03
    stiffness: {axial: 5000, bending: 0.1}
    initial_curvature: 0.2   # a nudge
    start: {support: clamped}
    end: {shape: round, follower_force: load}
time: {end: 16}
output:
  results:
    beat: frequency(filament.end_y)
    swing: amplitude(filament.end_y)

# A bent rod is let go. All of its energy of 2 is dissipated.
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - name: s
    position: [0, 0]
    length: 1
    thickness: 0.02
    stiffness: {axial: 1e4, bending: 1}
    initial_curvature: 2
time: {end: 1}
output:
  average: [0, 1]
  results: {W: integral(dissipation), E: -change(energy)}

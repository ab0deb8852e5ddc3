# A cantilever under a tip force of 5. Its axial force is 5 sin(angle).
parameters: {P: 5, d: 0.005}
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - name: f
    position: [0, 0]
    length: 1
    thickness: d
    stiffness: {axial: 16/d^2, bending: 1}
    start: {support: clamped}
    end: {force: [0, P]}
time: {end: 100, until: steady}
output: {shapes: 201}

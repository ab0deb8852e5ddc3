# A head resists as the same circle does as an attached body, which gives the speed 0.056.
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - name: f
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e6, bending: 10}
    start: {shape: head, diameter: 0.3}
    spontaneous: {curvature: 6*sin(2*pi*(1.5*s - t))}
time: {end: 2}
output: {results: {U: "hypot(mean(f.velocity_x), mean(f.velocity_y))"}}

# A beat that its tension of about 0.03 hardly damps, so it swims at 0.1436 as it would without feedback.
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - name: s
    position: [0, 0]
    length: 1
    thickness: 0.006
    stiffness: {axial: 16/0.006^2, bending: 1}
    variables:
      load: {initial: 0, rate: 5*(tension^2/100 - load)}
    spontaneous: {curvature: 8.4*sin(2*pi*(1.4*s - t))/(1 + load)}
time: {end: 3}
output: {results: {U: "hypot(mean(s.velocity_x), mean(s.velocity_y))"}}

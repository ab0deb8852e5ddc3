# A magnet just past step-out, whose mean rate is 0.868. The window holds only a part of a slip cycle.
parameters: {w: 1.01, wc: 1}
fluid: {drag: {tangential: 6, normal: 12}}
magnetic_field: [cos(w*t), sin(w*t)]
rods:
  - {name: m, position: [-0.5, 0], length: 1, thickness: 0.02, stiffness: rigid, magnetization: {tangential: wc}}
time: {end: 60}
output: {results: {W: change(m.angle_degrees)*pi/180/change(t), exact: w - sqrt(w^2 - wc^2)}}

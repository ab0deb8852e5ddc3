# A stiff rod that wags. Its speed times B is -4.838e-4.
fluid: {drag: {tangential: 1, normal: 2}}
parameters: {B: 300}
rods:
  - {name: s, position: [1.5, 1.5], length: 1, thickness: 0.03, stiffness: {axial: 1e4*B, bending: B}, spontaneous: {curvature: 3*(1 - s)*sin(2*pi*t)}}
time: {end: 4}
output:
  results: {U: mean(s.velocity_x)*B}

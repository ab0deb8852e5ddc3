# Two cilia stir a closed chamber. The variance of a dye tells how well they mix, and a line of tracers shows how.
parameters:
  diffusivity: 0.004
  lag: pi/2   # between the two
domain:
  box: {min: [0, 0], max: [2.6, 1.5]}
fluid:
  viscosity: 1
rods:
  - name: cilium
    repeat: {count: 2, offset: [0.9, 0]}
    position: [0.75, 0]
    angle_degrees: 90
    length: 1
    thickness: 0.06
    stiffness: {axial: 50000, bending: 20}
    start: {support: clamped}
    end: {shape: round}
    spontaneous:
      curvature: 0.5 + 2.5*(1 - 0.5*s)*sin(2*pi*t - 4*s + lag*i)
species:
  - name: dye
    diffusivity: diffusivity
    initial: y > 0.75
tracers:
  - {name: streak, line: {from: [0.05, 1.1], to: [2.55, 1.1], count: 600}}
time: {end: 4}
output:
  results:
    unmixed: last(dye.variance)/0.25   # 1 at the start, and 0 when all is mixed

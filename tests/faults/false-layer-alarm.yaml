# Cilia under a smooth layer of mucus, which needs no warning.
parameters: {count: 3, spacing: 0.5, m: 50}
domain:
  box: {min: [0, 0], max: [count*spacing, 2]}
  boundaries: {left: periodic, right: periodic, top: slip}
fluid:
  viscosity: m^(0.5*(1+tanh((y-0.9)/0.05)))
rods:
  - name: c
    repeat: {count: count, offset: [spacing, 0]}
    position: [spacing/2, 0]
    angle_degrees: 90
    length: 1
    thickness: 0.05
    stiffness: {axial: 5e5, bending: 200}
    start: {support: clamped}
    end: {shape: round}
    spontaneous:
      curvature: 0.8 + 1.5*(1 - 0.5*s)*sin(2*pi*t - 4*s)
time: {end: 2}
output:
  probes: [{name: top, position: [0, 1.9]}]
  results: {Q: mean(right.flux), u: mean(top.velocity_x), P: mean(dissipation)}

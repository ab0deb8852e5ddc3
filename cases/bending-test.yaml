# A probe presses on the middle of a fibre between two clamps. Its mean deflection is force/(384*bending).
parameters:
  force: 0.01
  bending: 1
fluid:
  drag: {tangential: 1, normal: 2}
rods:
  - name: fibre
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e5, bending: bending}
    start: {support: clamped}
    end: {support: clamped}
    point_loads: [{s: 0.5, force: [0, -force]}]
time: {end: 0.1}
output:
  results:
    deflection: -last(fibre.center_y)
    clamp_moment: last(fibre.start_moment)

# A soft fibre that a shear presses along its length. It starts slightly bent out of the plane of the shear, and coils.
parameters: {rate: 1, bending: 2e-5}
dimensions: 3
fluid:
  drag: {tangential: 0.5, normal: 1}
  ambient: [rate*y, 0, 0]
rods:
  - name: fibre
    position: [0.5, -0.1, 0]
    direction: [-1, 0.2, 0]
    length: 1
    thickness: 0.004
    stiffness: {axial: 20, bending: bending}
    initial_curvature: 0.3*cos(5*pi*s)
    initial_lateral_curvature: 0.3*sin(4*pi*s)
time: {end: 6}
output:
  results:
    span: last(sqrt((fibre.end_x - fibre.start_x)^2 + (fibre.end_y - fibre.start_y)^2 + (fibre.end_z - fibre.start_z)^2))
    energy: last(energy)

# A fibre buckles as it tumbles through the compressing quadrant of a shear flow.
parameters: {bending: 0.0005}
domain: {unbounded: plane}
fluid:
  viscosity: 1
  ambient: [y, 0]
rods:
  - name: fibre
    position: [-0.5*cos(10*pi/180), 0.5*sin(10*pi/180)]
    angle_degrees: -10
    length: 1
    thickness: 0.01
    stiffness: {axial: 1000, bending: bending}
    initial_curvature: 0.1   # a nudge
    start: {shape: round}
    end: {shape: round}
time: {end: 12}
output:
  average: [0, 12]
  columns:
    span: hypot(fibre.end_x - fibre.start_x, fibre.end_y - fibre.start_y)
  results:
    shortest_span: lowest(span)
    sharpest_bend: highest(fibre.max_curvature)

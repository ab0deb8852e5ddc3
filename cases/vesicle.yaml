# A vesicle in shear leans at a fixed angle, while its membrane goes round like a tank's tread.
parameters: {rate: 1}
domain: {unbounded: plane}
fluid:
  viscosity: 1
  ambient: [rate*y, 0]
rods:
  - name: membrane
    closed: true
    ellipse: {center: [0, 0], semi_axes: [1.36, 0.588]}   # perimeter 2 pi, area 0.8 pi
    thickness: 0.02
    stiffness: {axial: 5000, bending: 1}
time: {end: 20}
output:
  results:
    lean_degrees: mean(membrane.angle_degrees)
    area_drift: change(membrane.area)/mean(membrane.area)

# A flexible fibre is carried through an array of pillars.
domain:
  box: {min: [0, 0], max: [6, 2]}
  boundaries:
    left: {velocity: [1, 0]}
    right: open
    bottom: slip
    top: slip
  obstacles:
    - {name: a, circle: {center: [2, 0.5], radius: 0.2}}
    - {name: b, circle: {center: [2, 1.5], radius: 0.2}}
    - {name: c, circle: {center: [2.9, 1], radius: 0.2}}
    - {name: d, circle: {center: [3.8, 0.5], radius: 0.2}}
    - {name: e, circle: {center: [3.8, 1.5], radius: 0.2}}
fluid:
  viscosity: 1
rods:
  - name: fibre
    position: [0.7, 0.72]
    angle_degrees: 65
    length: 1
    thickness: 0.04
    stiffness: {axial: 2000, bending: 0.02}
    start: {shape: round}
    end: {shape: round}
time: {end: 2.6}
output:
  average: [0, 2.6]
  results:
    advance: change(fibre.center_x)
    tightest_bend: highest(fibre.max_curvature)

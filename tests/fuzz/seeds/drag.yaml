parameters: {a: 2, b: a/4}
fluid: {drag: {tangential: 1, normal: 2}}
magnetic_field: [0, cos(t)]
rods:
  - &rod
    name: one
    position: [0, 0]
    length: 1
    thickness: 0.02*(1 + s)
    stiffness: {axial: 90, bending: b}
    start: {support: clamped, motion: {position: [t, 0], angle_degrees: 10*t}}
    end: {force: [0, "min(t, 1)"], moment: 1, follower_force: a}
    magnetization: {tangential: 1, normal: s}
  - <<: *rod
    name: row
    position: [0, 1]
    start: {shape: round}
    initial_curvature: i/10
    load: {force: [0, -1], follower: s}
    repeat: {count: 2, offset: [0, 0.5]}
contact: {gap: 0.003}
time: {end: 1, tolerance: 1e-3, max_step: 0.1}
output: {every: never, average: [0, 1]}
--set rods.one.elements=4
--set contact=null

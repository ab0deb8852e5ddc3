# A stiff fibre that sinks by 87,000 lengths while it slowly turns level.
domain: {unbounded: plane}
fluid: {slender_body: {viscosity: 1}}
rods:
  - {name: f, position: [0, 0], angle_degrees: 45, length: 1, thickness: 0.01, stiffness: {axial: 1e4, bending: 10}, load: {force: [0, -1]}}
time: {end: 200000}

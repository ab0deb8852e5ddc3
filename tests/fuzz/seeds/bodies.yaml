domain:
  unbounded: half-plane
  obstacles:
    - {name: bump, circle: {center: [3, 0.2], radius: 0.5}}
    - {name: step, polygon: {points: [[-3, 0], [-2, 0], [-2, 1]]}}
fluid: {viscosity: 1, ambient: [y*cos(t), 0]}
bodies:
  - {name: cell, position: [0, 2], ellipse: {semi_axes: [0.5, 0.3]}, slip: sin(theta - t), repeat: {count: 2, offset: [0, 1]}}
  - {name: cam, position: [-1, 5], polygon: {points: [[0, 0], [1, 0], [0, 1]]}, support: clamped, motion: {angle_degrees: t}}
rods:
  - &tail
    name: tail
    position: [0.5, 2]
    length: 1
    thickness: 0.05
    stiffness: {axial: 90, bending: 1}
    start: {support: pinned, attached_to: cell}
    repeat: {count: 2, offset: [0, 1]}
  - {<<: *tail, name: oar, position: [0, 0], angle_degrees: 90, start: {support: pinned}, repeat: {count: 1}}
  - {name: ring, closed: true, circle: {center: [3, 3], radius: 1}, thickness: 0.05, stiffness: {axial: 90, bending: 1}}
time: {end: 1}

domain:
  polygon: {points: [[0, 0], [4, 0], [4, 2], [0, 2]], sides: [floor, outlet, lid, inlet]}
  boundaries: {inlet: {velocity: [y*(2 - y), 0]}, outlet: {pressure: t}, lid: slip}
  obstacles:
    - {name: post, circle: {center: [2, 1], radius: 0.2}, velocity: [0, 0]}
    - {name: wedge, polygon: {points: [[3, 1], [3.5, 1], [3, 1.5]]}}
fluid: {viscosity: 1, body_force: [0, x]}
mesh: {near: 0.1, far: 0.5, remesh: every-step}
solver: {coupling: reduced}
output: {directory: out, probes: [{name: wake, position: [1, 1]}]}

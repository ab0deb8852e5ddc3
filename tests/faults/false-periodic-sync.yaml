# Two weakly coupled flagella. Their phase difference drifts all the time, so the run is never periodic.
parameters: {R: 0.35, root: 30*pi/180, g: 0.003, d0: 1}
fluid: {drag: {tangential: 1, normal: 2}}
variables:
  pl: {initial: 0, rate: 2*pi + g*cos(pl)*left.start_moment}
  pr: {initial: d0, rate: 2*pi - g*cos(pr)*right.start_moment}
bodies:
  - {name: cell, position: [0, 0], circle: {radius: R}}
rods:
  - name: left
    position: [R*cos(root), R*sin(root)]
    angle_degrees: 30
    length: 1
    thickness: 0.02
    stiffness: rigid
    start: {support: clamped, attached_to: cell}
    spontaneous: {curvature: "-(1.5 + 3*sin(2*pi*s - pl))"}
  - name: right
    position: [R*cos(root), -R*sin(root)]
    angle_degrees: -30
    length: 1
    thickness: 0.02
    stiffness: rigid
    start: {support: clamped, attached_to: cell}
    spontaneous: {curvature: "(1.5 + 3*sin(2*pi*s - pr))"}
time: {end: 40, until: periodic}
output:
  results: {lead: mean(pr - pl), drift: change(pr-pl)/change(t), T: last(t)}

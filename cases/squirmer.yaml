# A squirmer swims at a wall, turns along it, and leaves.
parameters:
  beta: 0       # negative for a pusher, positive for a puller
  heading: -30  # degrees
domain: {unbounded: half-plane}
fluid: {viscosity: 1}
bodies:
  - name: cell
    position: [0, 3]
    angle_degrees: heading
    circle: {radius: 1}
    slip: 2*sin(theta) + beta*sin(2*theta)   # far from the wall its speed is 1
time: {end: 14}
output:
  average: [0, 14]
  results:
    closest: lowest(cell.y)
    final_heading: last(cell.angle_degrees)

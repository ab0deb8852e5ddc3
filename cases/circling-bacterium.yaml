# A bacterium above a wall. The wall pushes the cell and the helix sideways, each its own way since they turn against each
# other, and so the path bends. `heading` is its angle about the wall's normal, in radians. It wobbles as the helix turns.
parameters: {radius: 0.07, pitch: 0.4, turns: 2, reach: pitch*turns, height: 0.2}
dimensions: 3
domain: {unbounded: half-space}
fluid: {slender_body: {viscosity: 1}}
bodies:
  - {name: cell, position: [0, height, 0], sphere: {radius: 0.1}}
rods:
  - name: flagellum
    centerline:
      - 0.1 + reach*u
      - height + radius*(1 - exp(-(10*reach*u)^2))*cos(2*pi*turns*u)
      - radius*(1 - exp(-(10*reach*u)^2))*sin(2*pi*turns*u)
    thickness: 0.02
    stiffness: rigid
    start: {support: clamped, attached_to: cell, motor: {speed: 1}}
    end: {shape: round}
time: {end: 300}
output:
  columns:
    heading: atan2(cell.z - flagellum.center_z, flagellum.center_x - cell.x)
  results:
    speed: hypot(mean(cell.velocity_x), mean(cell.velocity_z))
    final_heading: last(heading)

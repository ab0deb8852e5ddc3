# A bacterium: a round cell whose motor turns a rigid, right-handed helix. The helix starts on the axis, and widens smoothly.
parameters: {radius: 0.07, pitch: 0.4, turns: 2, reach: pitch*turns}
dimensions: 3
domain: {unbounded: space}
fluid: {slender_body: {viscosity: 1}}
bodies:
  - {name: cell, position: [0, 0, 0], sphere: {radius: 0.1}}
rods:
  - name: flagellum
    centerline:
      - 0.1 + reach*u
      - radius*(1 - exp(-(10*reach*u)^2))*cos(2*pi*turns*u)
      - radius*(1 - exp(-(10*reach*u)^2))*sin(2*pi*turns*u)
    thickness: 0.02
    stiffness: rigid
    start: {support: clamped, attached_to: cell, motor: {speed: 1}}
    end: {shape: round}
time: {end: 216}
output:
  results:
    speed: sqrt(mean(cell.velocity_x)^2 + mean(cell.velocity_y)^2 + mean(cell.velocity_z)^2)
    torque: mean(flagellum.motor_torque)
    counter_rotation: sqrt(mean(cell.angular_velocity_x)^2 + mean(cell.angular_velocity_y)^2 + mean(cell.angular_velocity_z)^2)

# The drag on a post in a microchannel, in SI units, drawn in chip.geo (rodfsi new chip.geo).
# It is 132.36 * viscosity * speed per unit depth. 'rodfsi check chip.yaml --svg chip.svg' shows the scene.
parameters: {speed: 200e-6}
domain:
  file: chip.geo
  surfaces: [water]
  scale: 1e-6
  boundaries:
    inlet:
      velocity: [1.5*speed*(1 - (y/50e-6)^2), 0]
    outlet: open
fluid:
  viscosity: 1e-3
output:
  probes: [{name: beside, position: [200e-6, 37.5e-6]}]
  results:
    drag: post.force_x
    drag_coefficient: drag/(1e-3*speed)

# An electric field drives a salt solution past a charged post. The force acts only in the double layer, which is a
# thousandth of the radius thick, and the mesh finds that by itself: see the report, or zoom in with ParaView.
# A thin layer pumps at Smoluchowski's speed, so `pumping` is close to 1.
parameters:
  radius: 10e-6
  debye: 10e-9
  speed: 7.1e-10*0.025*1e4/1e-3      # permittivity * |zeta potential| * field / viscosity
domain:
  box: {min: [-100*radius, -100*radius], max: [100*radius, 100*radius]}
  boundaries: {left: open, right: open, bottom: open, top: open}
  obstacles: [{name: post, circle: {center: [0, 0], radius: radius}}]
fluid:
  viscosity: 1e-3
  body_force:                        # the layer's charge, times the field around an insulating post
    - 1e-3*speed/debye^2*exp((radius - hypot(x, y))/debye)*(1 - radius^2*(x^2 - y^2)/hypot(x, y)^4)
    - 1e-3*speed/debye^2*exp((radius - hypot(x, y))/debye)*(-2*radius^2*x*y/hypot(x, y)^4)
output:
  probes: [{name: beside, position: [0, 1.1*radius]}]
  results:
    pumping: right.flux/(200*radius*speed)
    speed_beside: beside.velocity_x

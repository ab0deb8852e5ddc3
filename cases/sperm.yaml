# A sperm cell of a sea urchin's size in water, in SI units. The flagellum is round and the head a sphere, so the
# stiffnesses are in N and N m^2, and the power is in W.
parameters:
  length: 42e-6
  wavelength: 30e-6
  frequency: 35
  amplitude: 0.2e6    # of the curvature that it strives for
domain: {unbounded: plane}
fluid:
  slender_body: {viscosity: 1.08e-3}
rods:
  - name: sperm
    position: [0, 0]
    length: length
    thickness: 0.25e-6
    stiffness: {axial: 1e-6, bending: 9e-21}
    start: {shape: head, diameter: 2.5e-6}
    end: {shape: round}
    spontaneous:
      curvature: amplitude*sin(2*pi*(s/wavelength - frequency*t))
time: {end: 4/frequency}
output:
  probes: [{name: beside, position: [0, 20e-6]}]
  results:
    speed: hypot(mean(sperm.velocity_x), mean(sperm.velocity_y))
    power: mean(sperm.power)

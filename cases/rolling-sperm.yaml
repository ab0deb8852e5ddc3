# A sperm whose wave is a flattened helix, in SI units. The flagellum turns one way about the path, so the head rolls the other.
parameters:
  length: 50e-6
  wavelength: 35e-6
  frequency: 20
  amplitude: 0.12e6    # of the curvature that it strives for
  flatness: 0.3        # the lateral curvature over that
dimensions: 3
domain: {unbounded: space}
fluid:
  slender_body: {viscosity: 1e-3}
rods:
  - name: sperm
    position: [0, 0, 0]
    length: length
    thickness: 0.5e-6
    stiffness: {axial: 1e-6, bending: 4e-21}
    start: {shape: head, diameter: 4e-6}
    end: {shape: round}
    spontaneous:
      curvature: amplitude*sin(2*pi*(s/wavelength - frequency*t))
      lateral_curvature: flatness*amplitude*cos(2*pi*(s/wavelength - frequency*t))
time: {end: 3/frequency}
output:
  results:
    speed: sqrt(mean(sperm.velocity_x)^2 + mean(sperm.velocity_y)^2 + mean(sperm.velocity_z)^2)
    power: mean(sperm.power)

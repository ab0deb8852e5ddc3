# A flagellum that sets out across a gradient of viscosity, and is turned by it.
parameters:
  gradient: 0.5     # of the viscosity's logarithm, where it starts
domain: {unbounded: plane}
fluid:
  viscosity: exp(3*gradient*tanh(y/3))
rods:
  - name: swimmer
    position: [0, 0]
    length: 1
    thickness: 0.02
    stiffness: {axial: 1e5, bending: 10}
    start: {shape: round}
    end: {shape: round}
    spontaneous:
      curvature: 6*sin(2*pi*(1.5*s - t))
time: {end: 6}
output:
  results:
    speed: hypot(mean(swimmer.velocity_x), mean(swimmer.velocity_y))
    turning_degrees: change(swimmer.start_angle_degrees)/3   # a beat

# A flagellum in a gel, whose fibres stay where they are. The pores are about a tenth of its length.
parameters:
  pore: 0.1
domain: {unbounded: plane}
fluid:
  viscosity: 1
  permeability: pore^2
rods:
  - name: swimmer
    position: [0, 0]
    length: 1
    thickness: 0.02
    stiffness: {axial: 1e6, bending: 100}
    start: {shape: round}
    end: {shape: round}
    spontaneous:
      curvature: 6*sin(2*pi*(1.5*s - t))
time: {end: 3}
output:
  results:
    speed: hypot(mean(swimmer.velocity_x), mean(swimmer.velocity_y))
    power: mean(swimmer.power)

# A swimmer given by its physics alone; rodfsi chooses every numerical setting.
parameters:
  thickness: 0.03
  amplitude: 20
domain:
  box: {min: [0, 0], max: [3, 3]}
  boundaries: {left: open, right: open}
fluid:
  viscosity: 1
rods:
  - name: swimmer
    position: [1, 1.5]
    length: 1
    thickness: thickness
    stiffness: {axial: 90, bending: 0.0225}
    start: {shape: round}
    end: {shape: head, diameter: 3*thickness, height: 3*thickness}
    spontaneous:
      curvature: amplitude*sin(4*pi*(s - 2*t))
time: {end: 3.2}
output:
  results:
    speed: -mean(swimmer.velocity_x)
    power: mean(swimmer.power)
    efficiency: speed^2/power

# A swimmer in a shear-thinning fluid, given by its physics alone; the case of power-index-sweep.
parameters:
  thickness: 0.03
  amplitude: 20
domain:
  box: {min: [0, 0], max: [3, 3]}
  boundaries: {left: open, right: open}
fluid:
  viscosity:
    model: carreau-yasuda
    zero_shear: 1.5
    infinite_shear: 0.001
    time_constant: 1
    power_index: 0.7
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
# Four beats. The means are taken over the last two.
accuracy: 0.1     # for a quick look; the default of 0.01 takes some ten times as long
time: {end: 2}
output:
  results:
    speed: -mean(swimmer.velocity_x)
    power: mean(swimmer.power)
    efficiency: speed^2/power

# A flagellum swims by a wave of curvature, until its stroke repeats. As given, it has its best efficiency, 0.0768.
parameters:
  amplitude: 8.697
  waves: 1.43
fluid:
  drag: {tangential: 1, normal: 2}
rods:
  - name: swimmer
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e7, bending: 100}
    spontaneous:
      curvature: amplitude*sin(2*pi*(waves*s - t))
time: {end: 20, until: periodic}
output:
  results:
    speed: hypot(mean(swimmer.velocity_x), mean(swimmer.velocity_y))
    efficiency: speed^2/mean(dissipation)   # the power to tow it straight, over the power that it spends

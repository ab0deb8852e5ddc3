# Purcell's three-link swimmer, as one stiff rod with two short hinges. It advances 0.052 a period.
parameters:
  swing: 1        # of each hinge, in radians
  hinge: 0.025    # its length
fluid:
  drag: {tangential: 1, normal: 2}
rods:
  - name: swimmer
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e5, bending: 500}
    spontaneous:
      curvature: swing/hinge*(sin(2*pi*t)*(abs(s - 1/3) < hinge/2) + cos(2*pi*t)*(abs(s - 2/3) < hinge/2))
time: {end: 2}
output:
  results:
    advance: hypot(mean(swimmer.velocity_x), mean(swimmer.velocity_y))
    power: mean(swimmer.power)

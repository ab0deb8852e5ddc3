# Two swimmers side by side, out of phase, that feel each other through the fluid.
domain:
  box: {min: [0, 0], max: [4, 3]}
  boundaries: {left: open, right: open}
fluid:
  viscosity: 1
rods:
  - name: swimmer
    repeat: {count: 2, offset: [0, 0.6]}   # swimmer_0 and swimmer_1, with the index i
    position: [1, 1.2]
    length: 1
    thickness: 0.03
    stiffness: {axial: 900, bending: 0.1}
    start: {shape: round}
    end: {shape: head, diameter: 0.1}
    spontaneous:
      curvature: 10*sin(2*pi*(1.5*s + t) + i*pi/2)   # the wave runs from the head to the tail
time: {end: 4}
output:
  average: [3, 4]   # the last beat, since they keep turning
  results:
    speed: mean(swimmer_0.velocity_x + swimmer_1.velocity_x)/2
    distance: last(swimmer_1.center_y - swimmer_0.center_y)

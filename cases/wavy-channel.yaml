# A swimmer passes the throat of a curved channel, drawn in wavy-channel.geo (rodfsi new wavy-channel.geo).
domain:
  file: wavy-channel.geo
  boundaries: {inlet: open, outlet: open}   # the physical curve "banks" stays a wall
fluid:
  viscosity: 1
rods:
  - name: swimmer
    position: [1, 0]
    length: 1
    thickness: 0.03
    stiffness: {axial: 900, bending: 0.1}
    start: {shape: round}
    end: {shape: head, diameter: 0.1}
    spontaneous:
      curvature: 10*sin(2*pi*(1.5*s + t))
time: {end: 5}
output:
  results:
    speed: mean(swimmer.velocity_x)

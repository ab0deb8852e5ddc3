# A stiff oar that swings about its root. Its mean thrust is tiny beside the forces on it, so the run refines itself.
# For a small swing, linear theory gives a thrust of 0.00382.
parameters:
  sperm_number: 0.5
  swing: 0.05     # in radians
fluid:
  drag: {tangential: 1, normal: 2}
rods:
  - name: oar
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e5, bending: 4*pi/sperm_number^4}
    start:
      support: clamped
      motion: {angle_degrees: swing*180/pi*sin(2*pi*t)}
time: {end: 4}
output:
  results:
    thrust: -mean(oar.start_force_x)/swing^2

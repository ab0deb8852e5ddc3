# A stiff oar. Linear theory gives F = -0.00382; -0.0147 at Sp = 0.7, and -0.0607 at Sp = 1.
parameters: {Sp: 0.5, a0: 0.05}
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - name: f
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e5, bending: 2*2*pi/Sp^4}
    start: {support: clamped, motion: {angle_degrees: a0*180/pi*sin(2*pi*t)}}
time: {end: 8}
output: {results: {F: mean(f.start_force_x)/a0^2}}

# A prolate spheroid. Both results are 1, as shares of the slender spheroid's mobilities.
domain: {unbounded: plane}
fluid: {slender_body: {viscosity: 1}}
parameters: {d: 0.02}
rods:
  - name: w
    position: [0,0]
    length: 1
    thickness: d*sqrt(4*s*(1-s))
    stiffness: rigid
    load: {force: [1,1]}
time: {end: 0.1}
output: {results: {Ux: last(w.velocity_x)/((log(2/d)-0.5)/(2*pi)), Uy: last(w.velocity_y)/((log(2/d)+0.5)/(4*pi))}}

# A rod between two clamps is given slack, and then one clamp is turned. The rod gives up twist by winding into a loop.
parameters: {turns: 2.5, slack: 0.55, ramp: 1}
dimensions: 3
fluid: {drag: {tangential: 0.5, normal: 1}}
rods:
  - name: rod
    position: [0, 0, 0]
    length: 1
    thickness: 0.02
    stiffness: {axial: 4e4, bending: 1, twisting: 0.8}
    start: {support: clamped, motor: {speed: "2*pi*turns/ramp*(t > ramp)*(t < 2*ramp)"}}
    end: {support: clamped, motion: {position: ["1 - slack*min(t/ramp, 1)^2", 0, 0]}}
    load: {force: [0, "5*(t < ramp)", 0]}
time: {end: 2.5*ramp}
output:
  results:
    twist: last(rod.twist)
    energy: last(energy)

# The microswimmer in an Oldroyd-B fluid. The Deborah number is the relaxation time over the beat's period.
parameters:
  deborah: 1
  solvent_share: 0.5
  period: 0.25
domain:
  box: {min: [0, 0], max: [3, 3]}
  boundaries: {left: open, right: open}
fluid:
  viscosity: solvent_share
  polymer: {model: oldroyd-b, viscosity: 1 - solvent_share, relaxation_time: deborah*period}
rods:
  - name: swimmer
    position: [1, 1.5]
    length: 1
    thickness: 0.03
    stiffness: {axial: 90, bending: 0.0225}
    start: {shape: round}
    end: {shape: head, diameter: 0.09, height: 0.09}
    spontaneous:
      curvature: 20*sin(4*pi*s - 2*pi*t/period)
accuracy: 0.1     # for a quick look; the default of 0.01 takes some ten times as long
time: {end: 10*period}
output:
  probes: [{name: wake, position: [2.3, 1.5]}]
  results:
    speed: -mean(swimmer.velocity_x)
    power: mean(swimmer.power)
    stored: mean(polymer_energy)

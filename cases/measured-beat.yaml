# The flow and the power of a cilium whose beat comes from traced centrelines, in SI units. The trace is synthetic.
# It needs its data beside it: rodfsi new measured-beat.csv > measured-beat.csv
domain: {unbounded: half-plane}
fluid:
  slender_body: {viscosity: 1e-3}
rods:
  - name: cilium
    position: [0, 0]
    length: 12e-6
    thickness: 0.25e-6
    stiffness: rigid
    start: {support: clamped}
    end: {shape: round}
    waveform: {file: measured-beat.csv, time_scale: 1e-3, follow_base: true}
time: {end: 0.07}
output:
  probes: [{name: above, position: [0, 18e-6]}]
  results:
    power: mean(cilium.power)
    flow: mean(above.velocity_x)
    moment: amplitude(cilium.start_moment)

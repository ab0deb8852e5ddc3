# A cilium on a wall whose beat comes from centrelines traced in three dimensions, in SI units. The trace is synthetic.
# It needs its data beside it: rodfsi new whirling-cilium.csv > whirling-cilium.csv
dimensions: 3
domain: {unbounded: half-space}
fluid:
  slender_body: {viscosity: 1e-3}
rods:
  - name: cilium
    position: [0, 0, 0]
    length: 10e-6
    thickness: 0.25e-6
    stiffness: rigid
    start: {support: clamped}
    end: {shape: round}
    waveform: {file: whirling-cilium.csv, time_scale: 1e-3, follow_base: true}
time: {end: 0.07}
output:
  probes: [{name: above, position: [0, 15e-6, 0]}]
  results:
    power: mean(cilium.power)
    flow: mean(above.velocity_x)

# Two fingers pick up a bead, and nothing buckles. The bead ends at the height 1.3621e-3.
parameters: {e: 60e-6, E: 1e6, L: 1e-3, k: 1500, R: 200e-6, lift: 1e-3}
domain: {unbounded: half-plane}
fluid: {viscosity: 0.01}
bodies:
  - {name: bead, position: [0, R + 5e-6], circle: {radius: R}, force: [0, -1500*9.81*pi*R^2]}
rods:
  - name: f
    repeat: {count: 2, offset: [700e-6, 0]}
    position: [-350e-6, 1.08e-3]
    angle_degrees: -90
    length: L
    thickness: e
    stiffness: {axial: E*e, bending: E*e^3/12}
    start: {support: clamped, motion: {position: ["-350e-6 + 700e-6*i", "1.08e-3 + lift*max(0, t - 0.5)^2*4"]}}
    end: {shape: round}
    spontaneous: {curvature: "(2*i - 1)*k*min(t/0.4, 1)*(s > 0.4*L)"}
time: {end: 1}
output: {every: 0.1, shapes: 30, results: {up: last(bead.y), load: last(f_0.start_force_y + f_1.start_force_y), weight: 1500*9.81*pi*R^2}}

# A fibre at 130 times its buckling load, with a tiny bend. Its least span is 0.70, and its greatest curvature 25.
parameters: {S: 20000, eps: 1e-5}
fluid: {drag: {tangential: 1, normal: 2}, ambient: [-x, y]}
rods:
  - {name: f, position: [-0.5, 0], length: 1, thickness: 0.005, stiffness: {axial: 1e4, bending: 2/S}, initial_curvature: eps*sin(pi*s)}
time: {end: 2}
output:
  average: [0, 2]
  columns: {span: "hypot(f.end_x-f.start_x, f.end_y-f.start_y)"}
  results: {span_min: lowest(span), k: highest(f.max_curvature)}

# A reciprocal stroke in a polymer, which swims at about 9.1e-4.
parameters: {De: 0.16}
domain: {unbounded: plane}
fluid: {viscosity: 0.5, polymer: {model: oldroyd-b, viscosity: 0.5, relaxation_time: De}}
rods:
  - name: f
    position: [0, 0]
    length: 1
    thickness: 0.03
    stiffness: rigid
    start: {shape: round}
    end: {shape: round}
    spontaneous: {curvature: "(1.5 + 0.8*sin(2*pi*t + 0.7*cos(2*pi*t)))*exp(-((s-0.5)/0.08)^2)/(0.08*sqrt(pi))"}
time: {end: 4}
output:
  results: {U: "hypot(mean(f.velocity_x),mean(f.velocity_y))", sw: amplitude(f.center_y)}

# A slow lid over level layers. Expected: as with g = 0, u = -0.001822 and D = 0.000465.
domain: {box: {min: [0, 0], max: [1, 1]}, boundaries: {top: {velocity: ["U*4*x*(1-x)", 0]}}}
parameters: {g: 1000, U: 0.01}
fluid: {viscosity: 1, body_force: [0, "-g*(1 - 0.5*tanh((y - 0.5)/0.05))"]}
output:
  probes: [{name: p, position: [0.5, 0.5]},{name: q, position: [0.3, 0.45]}]
  results: {u: p.velocity_x, v: q.velocity_y, D: dissipation}

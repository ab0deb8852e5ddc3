# A disc in an array of posts. It changes lanes unless contact.gap is 1e-6 or more.
parameters: {lam: 40e-6, d: 14e-6, G: 5e4, eps: 0.2, gx: G/sqrt(1+eps^2), gy: -gx*eps}
domain:
  box: {min: [0, 0], max: [lam, lam]}
  boundaries: {left: periodic, right: periodic, top: periodic, bottom: periodic}
  obstacles: [{name: post, circle: {center: [lam/2, lam/2], radius: 10e-6}}]
fluid: {viscosity: 1e-3, body_force: [gx, gy]}
bodies:
  - {name: p, position: [lam/2, 30.5e-6 + d/2], circle: {radius: d/2}, force: [gx*pi*d^2/4, gy*pi*d^2/4]}
time: {end: 2, until: p.x > 7.5*lam}
output:
  every: never
  results: {rows: last(p.x)/lam, lanes: (last(p.y) - 30.5e-6 - d/2)/lam, K: mean(right.flux)/lam*1e-3/gx/lam^2, gap: lowest(min_gap)}

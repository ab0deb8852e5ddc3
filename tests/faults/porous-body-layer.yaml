# A disc turns in a gel. Expected: ratio 1.
domain: {unbounded: plane}
parameters: {k: 1e-6}
fluid: {viscosity: 1, permeability: k}
bodies: [{name: b, position: [0, 0], circle: {radius: 1}, moment: 1}]
output:
  results: {ratio: b.angular_velocity*2*pi*(1/sqrt(k) + 1.5)}

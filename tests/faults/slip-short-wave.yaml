# Expected: ratio 1.
parameters: {n: 300}
domain: {unbounded: plane}
fluid: {viscosity: 1}
bodies: [{name: a, position: [0,0], circle: {radius: 1}, slip: sin(n*theta)}]
output: {every: never, results: {ratio: dissipation/(2*pi*n)}}

# A slot of width w in a wall, given by a formula. Expected: Q = 1, the flow rate over w.
parameters: {w: 0.05}
domain:
  box: {min: [0,0], max: [4,1]}
  boundaries: {bottom: {velocity: [0,"if(abs(x-1.37)<w/2,1,0)"]}, right: open}
fluid: {viscosity: 1}
output:
  results: {Q: right.flux/w}

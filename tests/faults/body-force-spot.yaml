# A unit force on a small spot. Expected: ratio 1.
domain: {box: {min: [0, 0], max: [1, 1]}, boundaries: {left: periodic, right: periodic}}
parameters: {w: 0.005, x0: 0.37}
fluid: {viscosity: 1, body_force: ["exp(-((x - x0)^2 + (y - 0.41)^2)/w^2)/(pi*w^2)", 0]}
output:
  results: {ratio: right.flux/((0.41*0.59 - w^2/2)/2)}

# A squirmer absorbs all the food that reaches it. The faster it swims, the more it gets.
parameters:
  peclet: 10   # speed times radius over diffusivity
  beta: 0      # negative for a pusher, positive for a puller
domain: {unbounded: plane}
fluid: {viscosity: 1}
bodies:
  - name: cell
    position: [0, 0]
    circle: {radius: 1}
    slip: 2*sin(theta) + beta*sin(2*theta)   # its speed is 1
species:   # without `time` this is the steady state, as the swimmer sees it
  - name: food
    diffusivity: 1/peclet
    initial: 1
    boundaries:
      cell: {value: 0}
output:
  probes: [{name: wake, position: [-3, 0]}]
  results:
    uptake: last(food.flux.cell)*peclet   # over the diffusivity and the food far away

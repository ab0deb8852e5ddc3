# Two slots in a closed box: 0.05 x 2 in and 0.2 x 0.5 out. Expected: Qin = -0.1 and Qout = 0.1.
domain:
  box: {min: [0,0], max: [4,1]}
  boundaries:
    bottom: {velocity: [0,"if(abs(x-1.37)<0.025,2,0)"]}
    top: {velocity: [0,"if(abs(x-2.9)<0.1,0.5,0)"]}
fluid: {viscosity: 1}
output:
  results: {Qin: bottom.flux, Qout: top.flux}

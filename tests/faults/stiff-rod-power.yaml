# A stiff undulator. As for a rigid one, its power lies between 0.2596 and 0.2643.
fluid: {drag: {tangential: 1, normal: 2}}
rods:
  - name: s
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e7, bending: 100}
    spontaneous: {curvature: 8.697*sin(2*pi*(1.43*s - t))}
time: {end: 2}
output: {shapes: 101, results: {least_power: lowest(s.power), peak_power: highest(s.power), stored: mean(energy)}}

# A clamped cilium whose bend goes round it, so that its tip sweeps a cone.
parameters: {bend: 2}
dimensions: 3
fluid: {drag: {tangential: 1, normal: 2, rotational: 1e-3}}
rods:
  - name: cilium
    position: [0, 0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e5, bending: 0.1, twisting: 0.08}
    start: {support: clamped}
    spontaneous:
      curvature: bend*min(1, 4*t)*cos(2*pi*t - 2*s)
      lateral_curvature: bend*min(1, 4*t)*sin(2*pi*t - 2*s)
time: {end: 2}
output:
  results:
    radius: mean(hypot(cilium.end_y, cilium.end_z))
    power: mean(cilium.power)

# Two cilia fall into step through the fluid, because the moment on each one's root hurries or slows its beat.
parameters:
  spacing: 0.9
  response: 0.8   # radians per time, for a unit of the moment
domain: {unbounded: half-plane}
fluid:
  slender_body: {viscosity: 1}
variables:
  phase_0: {initial: 0, rate: 2*pi - response*cos(phase_0)*cilium_0.start_moment}
  phase_1: {initial: 1.5, rate: 2*pi - response*cos(phase_1)*cilium_1.start_moment}
rods:
  - name: cilium
    repeat: {count: 2, offset: [spacing, 0]}
    position: [0, 0]
    angle_degrees: 90
    length: 1
    thickness: 0.04
    stiffness: rigid
    start: {support: clamped}
    end: {shape: round}
    spontaneous:
      curvature: 1.5*(1 - s)*sin(if(i == 0, phase_0, phase_1) - 3*s) + 0.5
time: {end: 20}
output:
  columns:
    lead: phase_1 - phase_0
  results:
    final_lead: last(lead)
    frequency: change(phase_0)/(2*pi)/change(t)

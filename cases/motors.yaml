# A flagellum that beats by itself: two teams of motors slide its filaments in opposite ways, and let go under load.
parameters:
  sperm_number: 5
  activity: 2500   # of the motors, against the bending stiffness; below about 1700 the flagellum stays straight
  nexin: 50        # the stiffness of the links against sliding
  duty: 0.14       # the share of the motors that would be bound without a load
  zeta: 0.3        # how fast a motor's force falls with its speed
  stall: 2         # its force at rest, over the force that pulls it off
fluid:
  drag: {tangential: sperm_number^4/2, normal: sperm_number^4}
rods:
  - name: flagellum
    position: [0, 0]
    length: 1
    thickness: 0.01
    stiffness: {axial: 1e6, bending: 1}
    initial_curvature: -0.1
    start: {support: clamped}
    variables:     # the share of each team that is bound
      plus:
        initial: duty/(duty + (1 - duty)*exp(stall))
        rate: duty*(1 - plus) - (1 - duty)*plus*exp(stall*(1 - zeta*sliding_rate))
      minus:
        initial: duty/(duty + (1 - duty)*exp(stall))
        rate: duty*(1 - minus) - (1 - duty)*minus*exp(stall*(1 + zeta*sliding_rate))
    load:
      sliding: activity*(plus - minus - zeta*(plus + minus)*sliding_rate) - nexin*sliding
time: {end: 60}
output:
  average: [40, 60]
  results:
    beat: frequency(flagellum.end_y)
    swing: amplitude(flagellum.end_y)

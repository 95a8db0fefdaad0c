maximize: availability
limits: {cost: 2}
units: {cost: EUR}
mission_time: 1000  # has no effect, so a warning is stored
n_max: 3
subsystems:
  - {name: pumps, redundancy: standby, components: [{name: A, mtbf: 990, mttr: 10, cost: 1}]}

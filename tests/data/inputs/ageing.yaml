maximize: reliability
limits: {cost: 4}
mission_time: 100
n_max: 2
structure: {series: [feed, {parallel: [main, reserve]}]}
subsystems:
  - {name: feed, redundancy: standby, switch: 0.9, components: [{erlang: {rate: 0.01, shape: 2}, cost: 1}]}
  - {name: main, demand: 100, common_cause: 0.1, components: [{reliability: 0.9, capacity: 100, cost: 1}]}
  - {name: reserve, optional: true, components: [{reliability: 0.5, cost: 9}]}

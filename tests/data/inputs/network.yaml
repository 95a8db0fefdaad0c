name: sample
maximize: reliability
limits: {cost: 9, bulk: 30}
n_max: 3
mission_time: 1000
formulas: {bulk: sum(cost * n)}
paths: [[a, b], [a, c]]
subsystems:
  - name: a
    components:
      - {name: x, reliability: 0.9, cost: 1}
      - {name: y, failure_rate: 1e-5, cost: 3, max_count: 1}
  - {name: b, k: 2, components: [{reliability: 0.8, cost: 1}]}
  - {name: c, components: [{reliability: 0.7, cost: 1.5}]}

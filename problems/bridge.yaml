# A water supply as a bridge network: two wells, two treatment lines and a cross-tie. The parts are made up.
name: bridge
maximize: reliability
limits: {cost: 60, area: 42}
n_max: 4
paths:
  - [north well, north line]
  - [south well, south line]
  - [north well, tie, south line]
  - [south well, tie, north line]
subsystems:
  - name: north well
    components:
      - {name: deep pump, reliability: 0.86, cost: 7, area: 2}
      - {name: jet pump, reliability: 0.72, cost: 3.5, area: 3}
  - name: south well
    components:
      - {name: deep pump, reliability: 0.83, cost: 8, area: 2}
      - {name: jet pump, reliability: 0.75, cost: 3.5, area: 3}
  - name: tie
    components:
      - {name: motor valve, reliability: 0.95, cost: 3, area: 1}
      - {name: check valve, reliability: 0.80, cost: 1, area: 0.5}
  - name: north line
    k: 2
    components:
      - {name: membrane, reliability: 0.93, cost: 9, area: 3}
      - {name: sand filter, reliability: 0.84, cost: 4, area: 6}
  - name: south line
    components:
      - {name: membrane, reliability: 0.88, cost: 12, area: 4, max_count: 1}
      - {name: sand filter, reliability: 0.70, cost: 5, area: 7}

# The power train of a 1,200 kW data hall: the cheapest design that is down for at most half an hour a year.
# The figures are illustrative.
name: power train
minimize: cost
limits: {unavailability: 5.7e-5, floor: 150}
units: {mtbf: h, mttr: h, capacity: kW, cost: kEUR, floor: m2}
n_max: 6
structure:
  series:
    - parallel: [grid feed, {series: [fuel pumps, generators]}]
    - switchboards
    - UPS
    - distribution
subsystems:
  - name: grid feed
    n_max: 2
    common_cause: 0.4          # two lines from one substation often go down together
    components:
      - {name: overhead line, mtbf: 4400, mttr: 3, cost: 180, floor: 8}
      - {name: buried cable, mtbf: 17500, mttr: 9, cost: 420, floor: 8, max_count: 1}
  - name: fuel pumps
    redundancy: standby
    dormancy: 0.1
    n_max: 3
    components:
      - {name: gear pump, mtbf: 9000, mttr: 36, cost: 6, floor: 1}
  - name: generators
    demand: 1200
    common_cause: 0.08
    components:
      - {name: diesel 650, capacity: 650, mtbf: 1900, mttr: 30, cost: 190, floor: 18}
      - {name: diesel 1250, capacity: 1250, mtbf: 1600, mttr: 40, cost: 340, floor: 28}
      - {name: gas 600, capacity: 600, mtbf: 2300, mttr: 34, cost: 230, floor: 20}
  - name: switchboards
    n_max: 2
    common_cause: 0.1
    components:
      - {name: fixed, mtbf: 180000, mttr: 12, cost: 70, floor: 6}
      - {name: withdrawable, mtbf: 220000, mttr: 4, cost: 115, floor: 8}
  - name: UPS
    demand: 1200
    common_cause: 0.05
    components:
      - {name: static 400, capacity: 400, mtbf: 45000, mttr: 6, cost: 95, floor: 9}
      - {name: static 600, capacity: 600, mtbf: 40000, mttr: 8, cost: 130, floor: 12}
      - {name: rotary 625, capacity: 625, mtbf: 60000, mttr: 14, cost: 210, floor: 15}
  - name: distribution
    n_max: 2
    common_cause: 0.02
    components:
      - {name: cabled, mtbf: 300000, mttr: 8, cost: 45, floor: 4}
      - {name: busway, mtbf: 700000, mttr: 4, cost: 80, floor: 2}

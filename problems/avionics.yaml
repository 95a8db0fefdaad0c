# Non-linear limits on an avionics bay. The parts are made up.
name: avionics
maximize: reliability
limits: {harness: 48, budget: 95, hot_spot: 30}
n_max: 5
formulas:
  harness: sum(weight * exp(n / 4)) # wiring grows faster than the parts that it joins
  budget: cost + 0.01 * weight ** 2 # the airframe pays more for each further kilogram
  hot_spot: max(power) # each subsystem has its own cold plate
subsystems:
  - name: air data
    k: 2
    components:
      - {name: vane, reliability: 0.93, cost: 3, weight: 1.2, power: 4}
      - {name: solid state, reliability: 0.98, cost: 7, weight: 0.6, power: 6}
  - name: gyros
    components:
      - {name: mechanical, reliability: 0.90, cost: 4, weight: 3.0, power: 9}
      - {name: laser, reliability: 0.99, cost: 14, weight: 2.1, power: 12}
      - {name: MEMS, reliability: 0.85, cost: 2, weight: 0.4, power: 3}
  - name: computers
    k: 2
    components:
      - {name: commercial, reliability: 0.95, cost: 5, weight: 1.8, power: 7}
      - {name: hardened, reliability: 0.995, cost: 13, weight: 2.6, power: 9}
  - name: radios
    components:
      - {name: VHF, reliability: 0.92, cost: 3, weight: 2.2, power: 8}
      - {name: satellite, reliability: 0.97, cost: 9, weight: 3.4, power: 13}

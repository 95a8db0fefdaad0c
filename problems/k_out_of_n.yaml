# Data: Coit & Smith, IEEE Trans. Reliability 45(2), 1996, Table 2. The limits are those of its case 1.
# Subsystems and components are named by position, as in the paper.
name: k_out_of_n
minimize: cost
limits: {reliability: 0.975, weight: 650}
n_max: 8
subsystems:
  - k: 4
    components:
      - {reliability: 0.981, cost: 95, weight: 52}
      - {reliability: 0.933, cost: 86, weight: 94}
      - {reliability: 0.730, cost: 80, weight: 32}
      - {reliability: 0.720, cost: 75, weight: 92}
      - {reliability: 0.708, cost: 61, weight: 41}
      - {reliability: 0.699, cost: 45, weight: 33}
      - {reliability: 0.655, cost: 40, weight: 98}
      - {reliability: 0.622, cost: 36, weight: 96}
      - {reliability: 0.604, cost: 31, weight: 83}
      - {reliability: 0.352, cost: 26, weight: 66}
  - k: 2
    components:
      - {reliability: 0.931, cost: 137, weight: 83}
      - {reliability: 0.917, cost: 132, weight: 96}
      - {reliability: 0.885, cost: 127, weight: 94}
      - {reliability: 0.857, cost: 122, weight: 93}
      - {reliability: 0.836, cost: 100, weight: 95}
      - {reliability: 0.811, cost: 59, weight: 63}
      - {reliability: 0.612, cost: 54, weight: 65}
      - {reliability: 0.432, cost: 41, weight: 49}
      - {reliability: 0.389, cost: 36, weight: 33}
      - {reliability: 0.339, cost: 30, weight: 51}

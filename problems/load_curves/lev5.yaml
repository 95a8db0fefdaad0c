# The multi-state benchmark known as lev5-(4/9)-4, after Levitin and Lisnianski: the cheapest plant that meets a load
# curve for a given share of the time. The figures are recalled, and have not been checked against print.
# The least costs recalled with them are this data's optima:
#   with mixing     12.855 at 0.975, 14.77 at 0.98, 15.87 at 0.99
#   without mixing  16.45 at 0.975, 16.52 at 0.98, 17.05 at 0.99
name: lev5
minimize: cost
limits: {availability: 0.99}
demand: {levels: [100, 80, 50, 20], durations: [4203, 788, 1228, 2536]}
n_max: 10
subsystems:
  - components:
      - {availability: 0.98, cost: 0.59, capacity: 120}
      - {availability: 0.977, cost: 0.535, capacity: 100}
      - {availability: 0.982, cost: 0.47, capacity: 85}
      - {availability: 0.978, cost: 0.42, capacity: 85}
      - {availability: 0.983, cost: 0.4, capacity: 48}
      - {availability: 0.92, cost: 0.18, capacity: 31}
      - {availability: 0.984, cost: 0.22, capacity: 26}
  - components:
      - {availability: 0.995, cost: 0.205, capacity: 100}
      - {availability: 0.996, cost: 0.189, capacity: 92}
      - {availability: 0.997, cost: 0.091, capacity: 53}
      - {availability: 0.997, cost: 0.056, capacity: 28}
      - {availability: 0.998, cost: 0.042, capacity: 21}
  - components:
      - {availability: 0.971, cost: 7.525, capacity: 100}
      - {availability: 0.973, cost: 4.72, capacity: 60}
      - {availability: 0.971, cost: 3.59, capacity: 40}
      - {availability: 0.976, cost: 2.42, capacity: 20}
  - components:
      - {availability: 0.977, cost: 0.18, capacity: 115}
      - {availability: 0.978, cost: 0.16, capacity: 100}
      - {availability: 0.978, cost: 0.15, capacity: 91}
      - {availability: 0.983, cost: 0.121, capacity: 72}
      - {availability: 0.981, cost: 0.102, capacity: 72}
      - {availability: 0.971, cost: 0.096, capacity: 72}
      - {availability: 0.983, cost: 0.071, capacity: 55}
      - {availability: 0.982, cost: 0.049, capacity: 25}
      - {availability: 0.977, cost: 0.044, capacity: 25}
  - components:
      - {availability: 0.984, cost: 0.986, capacity: 128}
      - {availability: 0.983, cost: 0.825, capacity: 100}
      - {availability: 0.987, cost: 0.49, capacity: 60}
      - {availability: 0.981, cost: 0.475, capacity: 51}

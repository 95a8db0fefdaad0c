# The multi-state benchmark known as lev4-(4/6)-3, after Levitin and Lisnianski: the cheapest plant that meets a load
# curve for a given share of the time. The figures are recalled, and have not been checked against print.
# The least costs recalled with them are this data's optima:
#   with mixing     5.423 at 0.9, 7.009 at 0.96, 8.18 at 0.99
#   without mixing  5.986 at 0.9, 7.303 at 0.96, 8.328 at 0.99
name: lev4
minimize: cost
limits: {availability: 0.99}
demand: {levels: [100, 80, 40], durations: [20, 30, 50]}
n_max: 10
subsystems:
  - components:
      - {availability: 0.97, cost: 0.52, capacity: 50}
      - {availability: 0.964, cost: 0.62, capacity: 80}
      - {availability: 0.98, cost: 0.72, capacity: 80}
      - {availability: 0.969, cost: 0.89, capacity: 100}
      - {availability: 0.96, cost: 1.02, capacity: 150}
  - components:
      - {availability: 0.967, cost: 0.516, capacity: 20}
      - {availability: 0.914, cost: 0.916, capacity: 50}
      - {availability: 0.96, cost: 0.967, capacity: 50}
      - {availability: 0.953, cost: 1.367, capacity: 75}
  - components:
      - {availability: 0.959, cost: 0.214, capacity: 60}
      - {availability: 0.97, cost: 0.384, capacity: 90}
      - {availability: 0.959, cost: 0.534, capacity: 180}
      - {availability: 0.96, cost: 0.614, capacity: 200}
      - {availability: 0.97, cost: 0.783, capacity: 200}
      - {availability: 0.96, cost: 0.813, capacity: 240}
  - components:
      - {availability: 0.989, cost: 0.683, capacity: 25}
      - {availability: 0.979, cost: 0.645, capacity: 25}
      - {availability: 0.98, cost: 0.697, capacity: 30}
      - {availability: 0.96, cost: 1.19, capacity: 70}
      - {availability: 0.98, cost: 1.26, capacity: 70}

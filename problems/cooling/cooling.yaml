# The cheapest cooling loop that runs for a year with 99% reliability. The parts are made up.
name: cooling
catalog: parts.csv
mission_time: 1 year
minimize: cost
limits: {reliability: 0.99, weight: 180}
n_max: 6

# The cheapest cooling loop that runs for a year with 99% reliability. The parts are made up.
name: cooling
catalog: parts.csv
mission_time: 8760 # hours, the unit of the failure rates
minimize: cost
limits: {reliability: 0.99, weight: 180}
n_max: 6

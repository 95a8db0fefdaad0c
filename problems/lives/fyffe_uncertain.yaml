# The best expected reliability, when each failure rate is known only to a factor of 10.
# The parts are those of Fyffe, Hines & Lee (1968), Table I, as in ../fyffe.yaml. Each is taken to be exponential, with
# its printed reliability at 100 hours. That reading and this goal are redga's own, so no published optimum checks them.
name: fyffe_uncertain
catalog: fyffe_parts.csv
maximize: reliability
mission_time: 100 h
error_factor: 10
limits: {cost: 130, weight: 175}
n_max: 8

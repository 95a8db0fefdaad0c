# The longest mean time to failure.
# The parts are those of Fyffe, Hines & Lee (1968), Table I, as in ../fyffe.yaml. Each is taken to be exponential, with
# its printed reliability at 100 hours. That reading and this goal are redga's own, so no published optimum checks them.
name: fyffe_mttf
catalog: fyffe_parts.csv
maximize: mttf
limits: {cost: 130, weight: 175}
n_max: 8

# The longest time for which the reliability is at least 0.9: the B10 life.
# The parts are those of Fyffe, Hines & Lee (1968), Table I, as in ../fyffe.yaml. Each is taken to be exponential, with
# its printed reliability at 100 hours. That reading and this goal are redga's own, so no published optimum checks them.
name: fyffe_life
catalog: fyffe_parts.csv
maximize: life
life_at: 0.9
limits: {cost: 130, weight: 175}
n_max: 8

# The longest mean time to failure and the longest B10 life: the files of problems/lives, under three weight limits.
# The parts are Fyffe's, taken to be exponential. These goals are redga's own, so no published optimum checks them.
problems: [suite:lives]
trials: 10
seed: 1968

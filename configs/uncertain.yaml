# The best expected reliability, as the failure rates become less certain.
# The parts are Fyffe's, taken to be exponential. This goal is redga's own, so no published optimum checks it.
problem: ../problems/lives/fyffe_uncertain.yaml
trials: 10
seed: 1968
sweep:
  error_factor: [1, 3, 10]

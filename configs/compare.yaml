# The paper's GA against the memetic one, on the same cases and seeds, and each with the paper's budget.
problem: ../problems/fyffe.yaml
trials: 30
seed: 1996
sweep:
  weight: [191, 175, 159]
ga: {max_evaluations: 48040}
compare:
  - {name: paper, ga: {algorithm: paper}}
  - {name: memetic, ga: {algorithm: memetic}}

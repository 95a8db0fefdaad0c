# The paper's GA against the memetic one, on the same cases and seeds.
problem: ../problems/fyffe.yaml
trials: 30
seed: 1996
sweep:
  weight: [191, 175, 159]
compare:
  - {name: paper, ga: {algorithm: paper}}
  - {name: memetic, ga: {algorithm: memetic}}

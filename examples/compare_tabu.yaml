# redga run examples/compare_tabu.yaml --plugin examples/tabu.py
problem: ../problems/fyffe.yaml
trials: 10
sweep:
  weight: [191, 170]
ga: {max_evaluations: 48040}
compare:
  - {name: paper, ga: {algorithm: paper}}
  - {name: tabu, ga: {algorithm: tabu, options: {tenure: 7}}}

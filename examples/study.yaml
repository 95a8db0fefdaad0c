# Four algorithms on four suites. docs/compare.md walks through it:
#   redga run examples/study.yaml --plugin examples/tabu.py --plugin examples/differential_evolution.py
#   redga compare results --out paper/results.tex --figures paper/figures
name: study
problems: [suite:k_out_of_n, suite:standby, suite:networks, suite:plants]
trials: 10
seed: 2718
ga: {max_evaluations: 48040, spend_budget: true}
compare:
  - {name: paper, ga: {algorithm: paper}}
  - {name: memetic, ga: {algorithm: memetic}}
  - {name: tabu, ga: {algorithm: tabu}}
  - {name: DE, ga: {algorithm: de}}

# Every generated problem, as one experiment.
problems: [../problems/generated/*.yaml]
trials: 20
seed: 1

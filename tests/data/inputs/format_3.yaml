# The config that made ../format_3/sample. ../format_3/kinds is the memetic GA on repaired.yaml.
name: sample
problems: [repaired.yaml, ageing.yaml]
trials: 2
seed: 3
ga: {algorithm: paper, population: 6, children: 3, mutations: 3, max_evaluations: 100, spend_budget: true}

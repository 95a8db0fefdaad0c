# The config that made ../format_2.
name: sample
problems: [repaired.yaml, ageing.yaml]
trials: 2
seed: 2
ga: {algorithm: paper, population: 6, children: 3, mutations: 3, mutation_rate: 0.3, generations: 12}

# A config with the settings of ../format_1.
name: sample
problem: network.yaml
trials: 3
seed: 1
sweep: {cost: [9, 7, 1]}
ga: {algorithm: paper, population: 6, children: 3, mutations: 3, mutation_rate: 0.3, generations: 12}

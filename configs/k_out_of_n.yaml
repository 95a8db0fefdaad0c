# Table 3 of Coit & Smith (1996): the cheapest k-out-of-n design in six cases, with the paper's GA settings.
name: k_out_of_n
problem: ../problems/k_out_of_n.yaml
trials: 20
seed: 1996
cases:
  - {name: "1", limits: {reliability: 0.975, weight: 650}}
  - {name: "2", limits: {reliability: 0.975, weight: 600}}
  - {name: "3", limits: {reliability: 0.975, weight: 550}}
  - {name: "4", limits: {reliability: 0.95, weight: 600}}
  - {name: "5", limits: {reliability: 0.95, weight: 550}}
  - {name: "6", limits: {reliability: 0.95, weight: 500}}
ga:
  algorithm: paper
  population: 40
  children: 15
  mutations: 25
  mutation_rate: 0.25
  generations: 1200

# Shown beside the results. No search sees these.
published:
  source: Coit & Smith (1996), Table 3
  baseline_source: the best without mixing in Coit & Smith (1996)
  cases:
    "1": {optimum: 727, baseline: 770, min: 727, mean: 727.25, mean_generation: 988.65, optimal: 18/20, feasible: 20/20}
    "2": {optimum: 736, baseline: 770, min: 736, mean: 736.90, mean_generation: 570.95, optimal: 11/20, feasible: 20/20}
    "3": {optimum: 747, baseline: 871, min: 747, mean: 747.00, mean_generation: 662.30, optimal: 20/20, feasible: 20/20}
    "4": {optimum: 656, baseline: 711, min: 656, mean: 656.00, mean_generation: 309.10, optimal: 20/20, feasible: 20/20}
    "5": {optimum: 661, baseline: 711, min: 661, mean: 661.00, mean_generation: 268.00, optimal: 20/20, feasible: 20/20}
    "6": {optimum: 661, min: 661, mean: 680.80, mean_generation: 226.85, optimal: 18/20, feasible: 20/20}

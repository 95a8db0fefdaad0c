# Twenty subsystems in series.
# The figures are as in the GitHub repository Mariosth1/RRAP_ALG, their only source here.
# They have not been checked against print.
name: rrap_large20
maximize: reliability
limits: {cost: 700, weight: 900, volume: 600}
n_max: 10
formulas:
  cost: sum(price * (1 + exp(n / 4) / n))
  weight: sum(mass * exp(n / 4))
  volume: sum(size * n)
subsystems:
  - components:
      - name: unit
        reliability: &range {min: 0.5, max: 0.999999}
        price: 0.6e-5 * (-1000 / log(r)) ^ 1.5
        mass: 8
        size: 2
  - components: [{name: unit, reliability: *range, price: 0.1e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 5}]
  - components: [{name: unit, reliability: *range, price: 1.2e-5 * (-1000 / log(r)) ^ 1.5, mass: 6, size: 5}]
  - components: [{name: unit, reliability: *range, price: 0.3e-5 * (-1000 / log(r)) ^ 1.5, mass: 10, size: 4}]
  - components: [{name: unit, reliability: *range, price: 2.9e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 4}]
  - components: [{name: unit, reliability: *range, price: 1.7e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 1}]
  - components: [{name: unit, reliability: *range, price: 2.6e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 1}]
  - components: [{name: unit, reliability: *range, price: 2.5e-5 * (-1000 / log(r)) ^ 1.5, mass: 7, size: 4}]
  - components: [{name: unit, reliability: *range, price: 1.3e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 4}]
  - components: [{name: unit, reliability: *range, price: 1.8e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 3}]
  - components: [{name: unit, reliability: *range, price: 2.4e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 3}]
  - components: [{name: unit, reliability: *range, price: 1.3e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 1}]
  - components: [{name: unit, reliability: *range, price: 1.2e-5 * (-1000 / log(r)) ^ 1.5, mass: 7, size: 1}]
  - components: [{name: unit, reliability: *range, price: 2.1e-5 * (-1000 / log(r)) ^ 1.5, mass: 10, size: 3}]
  - components: [{name: unit, reliability: *range, price: 0.9e-5 * (-1000 / log(r)) ^ 1.5, mass: 6, size: 4}]
  - components: [{name: unit, reliability: *range, price: 1.3e-5 * (-1000 / log(r)) ^ 1.5, mass: 7, size: 5}]
  - components: [{name: unit, reliability: *range, price: 1.9e-5 * (-1000 / log(r)) ^ 1.5, mass: 7, size: 1}]
  - components: [{name: unit, reliability: *range, price: 2.7e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 4}]
  - components: [{name: unit, reliability: *range, price: 2.8e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 2}]
  - components: [{name: unit, reliability: *range, price: 1.5e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 1}]

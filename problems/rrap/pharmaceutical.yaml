# A pharmaceutical plant of ten subsystems in series.
# The figures are as in the GitHub repository Mariosth1/RRAP_ALG, their only source here.
# They have not been checked against print.
name: rrap_pharmaceutical
maximize: reliability
limits: {cost: 553, weight: 483, volume: 289}
n_max: 10
formulas:
  cost: sum(price * (1 + exp(n / 4) / n))
  weight: sum(mass * exp(n / 4))
  volume: sum(size * n)
subsystems:
  - components:
      - name: unit
        reliability: &range {min: 0.5, max: 0.999999}
        price: 0.61136e-5 * (-1000 / log(r)) ^ 1.5
        mass: 9
        size: 4
  - components: [{name: unit, reliability: *range, price: 4.032464e-5 * (-1000 / log(r)) ^ 1.5, mass: 7, size: 5}]
  - components: [{name: unit, reliability: *range, price: 3.578225e-5 * (-1000 / log(r)) ^ 1.5, mass: 5, size: 3}]
  - components: [{name: unit, reliability: *range, price: 3.654303e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 2}]
  - components: [{name: unit, reliability: *range, price: 1.163718e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 3}]
  - components: [{name: unit, reliability: *range, price: 2.966955e-5 * (-1000 / log(r)) ^ 1.5, mass: 10, size: 4}]
  - components: [{name: unit, reliability: *range, price: 2.045865e-5 * (-1000 / log(r)) ^ 1.5, mass: 6, size: 1}]
  - components: [{name: unit, reliability: *range, price: 2.649522e-5 * (-1000 / log(r)) ^ 1.5, mass: 5, size: 1}]
  - components: [{name: unit, reliability: *range, price: 1.982908e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 4}]
  - components: [{name: unit, reliability: *range, price: 3.516724e-5 * (-1000 / log(r)) ^ 1.5, mass: 6, size: 4}]

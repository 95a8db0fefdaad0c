# The bridge system, after Tillman, Hwang & Kuo, Hikita et al. and others.
# The figures are as in the GitHub repository Mariosth1/RRAP_ALG, and agree with RePyability's tests.
# They have not been checked against print.
name: rrap_bridge
maximize: reliability
limits: {cost: 175, weight: 200, volume: 110}
n_max: 10
formulas:
  cost: sum(price * (1 + exp(n / 4) / n))
  weight: sum(mass * exp(n / 4))
  volume: sum(size * n)
paths: [[1, 2], [3, 4], [1, 4, 5], [2, 3, 5]]
subsystems:
  - components:
      - name: unit
        reliability: &range {min: 0.5, max: 0.999999}
        price: 2.33e-5 * (-1000 / log(r)) ^ 1.5
        mass: 7
        size: 1
  - components: [{name: unit, reliability: *range, price: 1.45e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 2}]
  - components: [{name: unit, reliability: *range, price: 0.541e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 3}]
  - components: [{name: unit, reliability: *range, price: 8.05e-5 * (-1000 / log(r)) ^ 1.5, mass: 6, size: 4}]
  - components: [{name: unit, reliability: *range, price: 1.95e-5 * (-1000 / log(r)) ^ 1.5, mass: 9, size: 2}]

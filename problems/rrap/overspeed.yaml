# The overspeed protection of a gas turbine, after Tillman, Hwang & Kuo, Hikita et al. and others.
# The figures are as in the GitHub repository Mariosth1/RRAP_ALG, and agree with RePyability's tests.
# They have not been checked against print.
name: rrap_overspeed
maximize: reliability
limits: {cost: 400, weight: 500, volume: 250}
n_max: 10
formulas:
  cost: sum(price * (1 + exp(n / 4) / n))
  weight: sum(mass * exp(n / 4))
  volume: sum(size * n)
subsystems:
  - components:
      - name: unit
        reliability: &range {min: 0.5, max: 0.999999}
        price: 1e-5 * (-1000 / log(r)) ^ 1.5
        mass: 6
        size: 1
  - components: [{name: unit, reliability: *range, price: 2.3e-5 * (-1000 / log(r)) ^ 1.5, mass: 6, size: 2}]
  - components: [{name: unit, reliability: *range, price: 0.3e-5 * (-1000 / log(r)) ^ 1.5, mass: 8, size: 3}]
  - components: [{name: unit, reliability: *range, price: 2.3e-5 * (-1000 / log(r)) ^ 1.5, mass: 7, size: 2}]

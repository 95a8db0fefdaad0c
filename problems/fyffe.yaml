# Data: Fyffe, Hines & Lee, IEEE Trans. Reliability R-17, 1968, Table I. Example 1 of Coit & Smith (1996).
# Subsystems and components are named by position, as in both papers.
name: fyffe
maximize: reliability
limits: {cost: 130, weight: 170}
n_max: 8
subsystems:
  - k: 1
    components:
      - {reliability: 0.90, cost: 1, weight: 3}
      - {reliability: 0.93, cost: 1, weight: 4}
      - {reliability: 0.91, cost: 2, weight: 2}
      - {reliability: 0.95, cost: 2, weight: 5}
  - k: 1
    components:
      - {reliability: 0.95, cost: 2, weight: 8}
      - {reliability: 0.94, cost: 1, weight: 10}
      - {reliability: 0.93, cost: 1, weight: 9}
  - k: 1
    components:
      - {reliability: 0.85, cost: 2, weight: 7}
      - {reliability: 0.90, cost: 3, weight: 5}
      - {reliability: 0.87, cost: 1, weight: 6}
      - {reliability: 0.92, cost: 4, weight: 4}
  - k: 1
    components:
      - {reliability: 0.83, cost: 3, weight: 5}
      - {reliability: 0.87, cost: 4, weight: 6}
      - {reliability: 0.85, cost: 5, weight: 4}
  - k: 1
    components:
      - {reliability: 0.94, cost: 2, weight: 4}
      - {reliability: 0.93, cost: 2, weight: 3}
      - {reliability: 0.95, cost: 3, weight: 5}
  - k: 1
    components:
      - {reliability: 0.99, cost: 3, weight: 5}
      - {reliability: 0.98, cost: 3, weight: 4}
      - {reliability: 0.97, cost: 2, weight: 5}
      - {reliability: 0.96, cost: 2, weight: 4}
  - k: 1
    components:
      - {reliability: 0.91, cost: 4, weight: 7}
      - {reliability: 0.92, cost: 4, weight: 8}
      - {reliability: 0.94, cost: 5, weight: 9}
  - k: 1
    components:
      - {reliability: 0.81, cost: 3, weight: 4}
      - {reliability: 0.90, cost: 5, weight: 7}
      - {reliability: 0.91, cost: 6, weight: 6}
  - k: 1
    components:
      - {reliability: 0.97, cost: 2, weight: 8}
      - {reliability: 0.99, cost: 3, weight: 9}
      - {reliability: 0.96, cost: 4, weight: 7}
      - {reliability: 0.91, cost: 3, weight: 8}
  - k: 1
    components:
      - {reliability: 0.83, cost: 4, weight: 6}
      - {reliability: 0.85, cost: 4, weight: 5}
      - {reliability: 0.90, cost: 5, weight: 6}
  - k: 1
    components:
      - {reliability: 0.94, cost: 3, weight: 5}
      - {reliability: 0.95, cost: 4, weight: 6}
      - {reliability: 0.96, cost: 5, weight: 6}
  - k: 1
    components:
      - {reliability: 0.79, cost: 2, weight: 4}
      - {reliability: 0.82, cost: 3, weight: 5}
      - {reliability: 0.85, cost: 4, weight: 6}
      - {reliability: 0.90, cost: 5, weight: 7}
  - k: 1
    components:
      - {reliability: 0.98, cost: 2, weight: 5}
      - {reliability: 0.99, cost: 3, weight: 5}
      - {reliability: 0.97, cost: 2, weight: 6}
  - k: 1
    components:
      - {reliability: 0.90, cost: 4, weight: 6}
      - {reliability: 0.92, cost: 4, weight: 7}
      - {reliability: 0.95, cost: 5, weight: 6}
      - {reliability: 0.99, cost: 6, weight: 9}

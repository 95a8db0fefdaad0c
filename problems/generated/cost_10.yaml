# redga generate --subsystems 10 --choices 6 --seed 102 --k-min 1 --k-max 3 --n-max 8 --resources 2 --objective cost --tightness 0.7
name: random_10x6_seed102
minimize: cost
limits: {weight: 2925, reliability: 0.475}
n_max: 8
subsystems:
- k: 1
  components:
  - {reliability: 0.892, cost: 82, weight: 33}
  - {reliability: 0.86, cost: 78, weight: 66}
  - {reliability: 0.859, cost: 61, weight: 56}
  - {reliability: 0.857, cost: 72, weight: 87}
  - {reliability: 0.781, cost: 45, weight: 61}
  - {reliability: 0.708, cost: 28, weight: 67}
- k: 2
  components:
  - {reliability: 0.884, cost: 75, weight: 82}
  - {reliability: 0.878, cost: 65, weight: 94}
  - {reliability: 0.864, cost: 73, weight: 71}
  - {reliability: 0.763, cost: 40, weight: 69}
  - {reliability: 0.734, cost: 41, weight: 92}
  - {reliability: 0.681, cost: 36, weight: 63}
- k: 2
  components:
  - {reliability: 0.945, cost: 107, weight: 74}
  - {reliability: 0.903, cost: 82, weight: 67}
  - {reliability: 0.882, cost: 67, weight: 96}
  - {reliability: 0.863, cost: 80, weight: 90}
  - {reliability: 0.854, cost: 71, weight: 48}
  - {reliability: 0.783, cost: 44, weight: 45}
- k: 2
  components:
  - {reliability: 0.813, cost: 45, weight: 41}
  - {reliability: 0.791, cost: 44, weight: 59}
  - {reliability: 0.728, cost: 32, weight: 59}
  - {reliability: 0.725, cost: 38, weight: 51}
  - {reliability: 0.699, cost: 36, weight: 63}
  - {reliability: 0.677, cost: 35, weight: 62}
- k: 2
  components:
  - {reliability: 0.935, cost: 99, weight: 94}
  - {reliability: 0.919, cost: 82, weight: 49}
  - {reliability: 0.782, cost: 53, weight: 79}
  - {reliability: 0.727, cost: 37, weight: 97}
  - {reliability: 0.708, cost: 30, weight: 89}
  - {reliability: 0.682, cost: 35, weight: 81}
- k: 1
  components:
  - {reliability: 0.973, cost: 113, weight: 97}
  - {reliability: 0.855, cost: 65, weight: 94}
  - {reliability: 0.814, cost: 43, weight: 40}
  - {reliability: 0.803, cost: 51, weight: 50}
  - {reliability: 0.714, cost: 40, weight: 64}
  - {reliability: 0.698, cost: 35, weight: 83}
- k: 3
  components:
  - {reliability: 0.853, cost: 71, weight: 91}
  - {reliability: 0.839, cost: 51, weight: 69}
  - {reliability: 0.822, cost: 61, weight: 37}
  - {reliability: 0.81, cost: 45, weight: 44}
  - {reliability: 0.743, cost: 45, weight: 42}
  - {reliability: 0.661, cost: 26, weight: 92}
- k: 2
  components:
  - {reliability: 0.978, cost: 115, weight: 78}
  - {reliability: 0.814, cost: 45, weight: 78}
  - {reliability: 0.811, cost: 63, weight: 78}
  - {reliability: 0.772, cost: 51, weight: 62}
  - {reliability: 0.732, cost: 36, weight: 99}
  - {reliability: 0.72, cost: 34, weight: 34}
- k: 3
  components:
  - {reliability: 0.981, cost: 140, weight: 53}
  - {reliability: 0.926, cost: 103, weight: 87}
  - {reliability: 0.803, cost: 53, weight: 89}
  - {reliability: 0.8, cost: 57, weight: 36}
  - {reliability: 0.783, cost: 41, weight: 92}
  - {reliability: 0.779, cost: 39, weight: 95}
- k: 1
  components:
  - {reliability: 0.929, cost: 95, weight: 98}
  - {reliability: 0.928, cost: 87, weight: 80}
  - {reliability: 0.884, cost: 74, weight: 42}
  - {reliability: 0.881, cost: 77, weight: 31}
  - {reliability: 0.724, cost: 29, weight: 50}
  - {reliability: 0.709, cost: 28, weight: 53}

# redga generate --subsystems 20 --choices 4 --seed 101 --k-min 1 --k-max 3 --n-max 8 --resources 2 --objective reliability --tightness 0.5
name: random_20x4_seed101
maximize: reliability
limits: {cost: 5871, weight: 5709}
n_max: 8
subsystems:
- k: 2
  components:
  - {reliability: 0.978, cost: 109, weight: 45}
  - {reliability: 0.964, cost: 102, weight: 78}
  - {reliability: 0.809, cost: 45, weight: 35}
  - {reliability: 0.716, cost: 32, weight: 84}
- k: 2
  components:
  - {reliability: 0.867, cost: 60, weight: 51}
  - {reliability: 0.787, cost: 49, weight: 78}
  - {reliability: 0.761, cost: 39, weight: 58}
  - {reliability: 0.721, cost: 37, weight: 58}
- k: 1
  components:
  - {reliability: 0.832, cost: 60, weight: 31}
  - {reliability: 0.808, cost: 45, weight: 32}
  - {reliability: 0.767, cost: 45, weight: 41}
  - {reliability: 0.657, cost: 32, weight: 55}
- k: 2
  components:
  - {reliability: 0.948, cost: 86, weight: 78}
  - {reliability: 0.946, cost: 99, weight: 32}
  - {reliability: 0.819, cost: 62, weight: 91}
  - {reliability: 0.756, cost: 44, weight: 79}
- k: 3
  components:
  - {reliability: 0.919, cost: 91, weight: 92}
  - {reliability: 0.919, cost: 110, weight: 40}
  - {reliability: 0.711, cost: 27, weight: 54}
  - {reliability: 0.698, cost: 30, weight: 78}
- k: 1
  components:
  - {reliability: 0.969, cost: 100, weight: 44}
  - {reliability: 0.93, cost: 91, weight: 93}
  - {reliability: 0.745, cost: 44, weight: 76}
  - {reliability: 0.681, cost: 35, weight: 74}
- k: 2
  components:
  - {reliability: 0.923, cost: 96, weight: 69}
  - {reliability: 0.844, cost: 57, weight: 96}
  - {reliability: 0.743, cost: 36, weight: 93}
  - {reliability: 0.731, cost: 29, weight: 45}
- k: 1
  components:
  - {reliability: 0.802, cost: 54, weight: 77}
  - {reliability: 0.776, cost: 45, weight: 76}
  - {reliability: 0.766, cost: 39, weight: 68}
  - {reliability: 0.691, cost: 28, weight: 81}
- k: 2
  components:
  - {reliability: 0.805, cost: 49, weight: 82}
  - {reliability: 0.751, cost: 42, weight: 49}
  - {reliability: 0.667, cost: 30, weight: 84}
  - {reliability: 0.664, cost: 25, weight: 95}
- k: 2
  components:
  - {reliability: 0.86, cost: 56, weight: 90}
  - {reliability: 0.804, cost: 53, weight: 49}
  - {reliability: 0.743, cost: 42, weight: 98}
  - {reliability: 0.699, cost: 28, weight: 81}
- k: 3
  components:
  - {reliability: 0.792, cost: 42, weight: 37}
  - {reliability: 0.74, cost: 40, weight: 41}
  - {reliability: 0.731, cost: 41, weight: 77}
  - {reliability: 0.724, cost: 30, weight: 33}
- k: 2
  components:
  - {reliability: 0.962, cost: 107, weight: 95}
  - {reliability: 0.893, cost: 84, weight: 93}
  - {reliability: 0.824, cost: 47, weight: 39}
  - {reliability: 0.727, cost: 38, weight: 73}
- k: 3
  components:
  - {reliability: 0.988, cost: 130, weight: 50}
  - {reliability: 0.855, cost: 59, weight: 51}
  - {reliability: 0.787, cost: 47, weight: 57}
  - {reliability: 0.696, cost: 37, weight: 90}
- k: 3
  components:
  - {reliability: 0.968, cost: 103, weight: 63}
  - {reliability: 0.763, cost: 40, weight: 41}
  - {reliability: 0.754, cost: 43, weight: 92}
  - {reliability: 0.661, cost: 33, weight: 43}
- k: 1
  components:
  - {reliability: 0.953, cost: 116, weight: 76}
  - {reliability: 0.829, cost: 64, weight: 56}
  - {reliability: 0.694, cost: 38, weight: 73}
  - {reliability: 0.661, cost: 32, weight: 34}
- k: 1
  components:
  - {reliability: 0.941, cost: 85, weight: 33}
  - {reliability: 0.875, cost: 88, weight: 39}
  - {reliability: 0.776, cost: 38, weight: 94}
  - {reliability: 0.665, cost: 33, weight: 86}
- k: 1
  components:
  - {reliability: 0.98, cost: 125, weight: 83}
  - {reliability: 0.898, cost: 80, weight: 94}
  - {reliability: 0.883, cost: 78, weight: 33}
  - {reliability: 0.747, cost: 41, weight: 31}
- k: 1
  components:
  - {reliability: 0.971, cost: 116, weight: 40}
  - {reliability: 0.863, cost: 76, weight: 37}
  - {reliability: 0.862, cost: 79, weight: 68}
  - {reliability: 0.696, cost: 36, weight: 87}
- k: 1
  components:
  - {reliability: 0.945, cost: 124, weight: 66}
  - {reliability: 0.94, cost: 120, weight: 83}
  - {reliability: 0.917, cost: 95, weight: 82}
  - {reliability: 0.676, cost: 33, weight: 48}
- k: 2
  components:
  - {reliability: 0.949, cost: 117, weight: 69}
  - {reliability: 0.843, cost: 64, weight: 40}
  - {reliability: 0.841, cost: 53, weight: 38}
  - {reliability: 0.748, cost: 33, weight: 51}

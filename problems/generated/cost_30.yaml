# redga generate --subsystems 30 --choices 4 --seed 103 --k-min 1 --k-max 3 --n-max 8 --resources 3 --objective cost --tightness 0.3
name: random_30x4_seed103
minimize: cost
limits: {weight: 13194, volume: 11259, reliability: 0.649}
n_max: 8
subsystems:
- k: 3
  components:
  - {reliability: 0.9, cost: 80, weight: 72, volume: 39}
  - {reliability: 0.894, cost: 68, weight: 91, volume: 38}
  - {reliability: 0.805, cost: 45, weight: 88, volume: 32}
  - {reliability: 0.723, cost: 30, weight: 39, volume: 67}
- k: 2
  components:
  - {reliability: 0.917, cost: 87, weight: 88, volume: 47}
  - {reliability: 0.899, cost: 83, weight: 96, volume: 73}
  - {reliability: 0.896, cost: 98, weight: 50, volume: 45}
  - {reliability: 0.791, cost: 51, weight: 93, volume: 67}
- k: 1
  components:
  - {reliability: 0.814, cost: 60, weight: 94, volume: 37}
  - {reliability: 0.793, cost: 57, weight: 36, volume: 64}
  - {reliability: 0.736, cost: 39, weight: 69, volume: 84}
  - {reliability: 0.699, cost: 31, weight: 68, volume: 72}
- k: 3
  components:
  - {reliability: 0.905, cost: 88, weight: 75, volume: 91}
  - {reliability: 0.801, cost: 48, weight: 74, volume: 46}
  - {reliability: 0.801, cost: 49, weight: 75, volume: 57}
  - {reliability: 0.672, cost: 28, weight: 69, volume: 77}
- k: 3
  components:
  - {reliability: 0.983, cost: 142, weight: 43, volume: 55}
  - {reliability: 0.939, cost: 120, weight: 73, volume: 91}
  - {reliability: 0.832, cost: 62, weight: 54, volume: 53}
  - {reliability: 0.755, cost: 42, weight: 32, volume: 92}
- k: 1
  components:
  - {reliability: 0.946, cost: 95, weight: 82, volume: 52}
  - {reliability: 0.796, cost: 45, weight: 58, volume: 72}
  - {reliability: 0.748, cost: 43, weight: 59, volume: 40}
  - {reliability: 0.747, cost: 44, weight: 78, volume: 68}
- k: 3
  components:
  - {reliability: 0.816, cost: 62, weight: 62, volume: 77}
  - {reliability: 0.763, cost: 46, weight: 31, volume: 100}
  - {reliability: 0.656, cost: 35, weight: 38, volume: 34}
  - {reliability: 0.653, cost: 33, weight: 90, volume: 85}
- k: 3
  components:
  - {reliability: 0.911, cost: 88, weight: 83, volume: 71}
  - {reliability: 0.797, cost: 49, weight: 77, volume: 76}
  - {reliability: 0.736, cost: 31, weight: 99, volume: 96}
  - {reliability: 0.734, cost: 33, weight: 73, volume: 78}
- k: 3
  components:
  - {reliability: 0.91, cost: 105, weight: 85, volume: 67}
  - {reliability: 0.807, cost: 49, weight: 53, volume: 55}
  - {reliability: 0.745, cost: 35, weight: 38, volume: 75}
  - {reliability: 0.668, cost: 30, weight: 80, volume: 49}
- k: 1
  components:
  - {reliability: 0.877, cost: 88, weight: 77, volume: 51}
  - {reliability: 0.786, cost: 52, weight: 76, volume: 67}
  - {reliability: 0.76, cost: 35, weight: 75, volume: 32}
  - {reliability: 0.683, cost: 33, weight: 59, volume: 98}
- k: 3
  components:
  - {reliability: 0.977, cost: 111, weight: 49, volume: 38}
  - {reliability: 0.969, cost: 96, weight: 76, volume: 33}
  - {reliability: 0.903, cost: 69, weight: 68, volume: 55}
  - {reliability: 0.874, cost: 83, weight: 91, volume: 81}
- k: 1
  components:
  - {reliability: 0.975, cost: 139, weight: 50, volume: 45}
  - {reliability: 0.877, cost: 74, weight: 71, volume: 90}
  - {reliability: 0.753, cost: 35, weight: 84, volume: 51}
  - {reliability: 0.717, cost: 36, weight: 61, volume: 85}
- k: 3
  components:
  - {reliability: 0.984, cost: 107, weight: 80, volume: 46}
  - {reliability: 0.903, cost: 84, weight: 72, volume: 81}
  - {reliability: 0.855, cost: 56, weight: 36, volume: 33}
  - {reliability: 0.74, cost: 35, weight: 47, volume: 40}
- k: 2
  components:
  - {reliability: 0.988, cost: 139, weight: 47, volume: 100}
  - {reliability: 0.968, cost: 99, weight: 44, volume: 47}
  - {reliability: 0.93, cost: 84, weight: 56, volume: 63}
  - {reliability: 0.901, cost: 90, weight: 57, volume: 95}
- k: 2
  components:
  - {reliability: 0.864, cost: 76, weight: 86, volume: 49}
  - {reliability: 0.797, cost: 56, weight: 40, volume: 86}
  - {reliability: 0.776, cost: 45, weight: 44, volume: 97}
  - {reliability: 0.671, cost: 28, weight: 99, volume: 70}
- k: 2
  components:
  - {reliability: 0.846, cost: 70, weight: 51, volume: 88}
  - {reliability: 0.791, cost: 51, weight: 41, volume: 90}
  - {reliability: 0.778, cost: 38, weight: 94, volume: 65}
  - {reliability: 0.776, cost: 39, weight: 100, volume: 86}
- k: 3
  components:
  - {reliability: 0.946, cost: 104, weight: 81, volume: 89}
  - {reliability: 0.887, cost: 86, weight: 60, volume: 81}
  - {reliability: 0.865, cost: 61, weight: 87, volume: 80}
  - {reliability: 0.663, cost: 24, weight: 64, volume: 72}
- k: 3
  components:
  - {reliability: 0.901, cost: 86, weight: 75, volume: 84}
  - {reliability: 0.785, cost: 44, weight: 41, volume: 39}
  - {reliability: 0.732, cost: 37, weight: 84, volume: 35}
  - {reliability: 0.657, cost: 26, weight: 67, volume: 37}
- k: 2
  components:
  - {reliability: 0.982, cost: 113, weight: 67, volume: 66}
  - {reliability: 0.822, cost: 60, weight: 66, volume: 84}
  - {reliability: 0.769, cost: 44, weight: 37, volume: 97}
  - {reliability: 0.766, cost: 40, weight: 72, volume: 34}
- k: 1
  components:
  - {reliability: 0.935, cost: 104, weight: 85, volume: 73}
  - {reliability: 0.908, cost: 89, weight: 39, volume: 66}
  - {reliability: 0.803, cost: 47, weight: 91, volume: 78}
  - {reliability: 0.666, cost: 31, weight: 63, volume: 81}
- k: 3
  components:
  - {reliability: 0.909, cost: 73, weight: 95, volume: 81}
  - {reliability: 0.822, cost: 50, weight: 98, volume: 63}
  - {reliability: 0.728, cost: 40, weight: 67, volume: 33}
  - {reliability: 0.681, cost: 27, weight: 58, volume: 87}
- k: 3
  components:
  - {reliability: 0.942, cost: 105, weight: 68, volume: 40}
  - {reliability: 0.811, cost: 53, weight: 53, volume: 71}
  - {reliability: 0.802, cost: 55, weight: 61, volume: 70}
  - {reliability: 0.688, cost: 31, weight: 68, volume: 43}
- k: 2
  components:
  - {reliability: 0.977, cost: 113, weight: 48, volume: 72}
  - {reliability: 0.958, cost: 134, weight: 93, volume: 32}
  - {reliability: 0.94, cost: 105, weight: 40, volume: 76}
  - {reliability: 0.754, cost: 37, weight: 79, volume: 31}
- k: 2
  components:
  - {reliability: 0.923, cost: 107, weight: 58, volume: 37}
  - {reliability: 0.81, cost: 62, weight: 43, volume: 45}
  - {reliability: 0.788, cost: 41, weight: 74, volume: 70}
  - {reliability: 0.748, cost: 31, weight: 43, volume: 38}
- k: 2
  components:
  - {reliability: 0.873, cost: 82, weight: 40, volume: 53}
  - {reliability: 0.859, cost: 75, weight: 85, volume: 79}
  - {reliability: 0.685, cost: 33, weight: 49, volume: 63}
  - {reliability: 0.668, cost: 25, weight: 36, volume: 49}
- k: 3
  components:
  - {reliability: 0.981, cost: 131, weight: 81, volume: 69}
  - {reliability: 0.825, cost: 65, weight: 73, volume: 45}
  - {reliability: 0.795, cost: 46, weight: 40, volume: 44}
  - {reliability: 0.763, cost: 47, weight: 88, volume: 48}
- k: 3
  components:
  - {reliability: 0.947, cost: 100, weight: 57, volume: 46}
  - {reliability: 0.926, cost: 80, weight: 97, volume: 59}
  - {reliability: 0.843, cost: 66, weight: 61, volume: 35}
  - {reliability: 0.804, cost: 48, weight: 75, volume: 54}
- k: 3
  components:
  - {reliability: 0.96, cost: 122, weight: 69, volume: 52}
  - {reliability: 0.904, cost: 98, weight: 47, volume: 86}
  - {reliability: 0.88, cost: 67, weight: 85, volume: 61}
  - {reliability: 0.806, cost: 59, weight: 70, volume: 47}
- k: 1
  components:
  - {reliability: 0.901, cost: 84, weight: 45, volume: 83}
  - {reliability: 0.897, cost: 92, weight: 79, volume: 81}
  - {reliability: 0.89, cost: 89, weight: 78, volume: 72}
  - {reliability: 0.811, cost: 47, weight: 45, volume: 89}
- k: 1
  components:
  - {reliability: 0.984, cost: 108, weight: 96, volume: 50}
  - {reliability: 0.944, cost: 90, weight: 36, volume: 30}
  - {reliability: 0.917, cost: 73, weight: 34, volume: 83}
  - {reliability: 0.881, cost: 61, weight: 42, volume: 38}

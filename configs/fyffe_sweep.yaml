# Table 1 of Coit & Smith (1996): the Fyffe problem under 33 weight limits, with the paper's GA settings.
name: fyffe_sweep
problem: ../problems/fyffe.yaml
trials: 10
seed: 1996
sweep:
  weight: {from: 191, to: 159}
ga:
  algorithm: paper
  population: 40
  children: 18
  mutations: 22
  mutation_rate: 0.05
  generations: 1200

# Shown beside the results. No search sees these.
published:
  source: Coit & Smith (1996), Table 1
  baseline_source: Nakagawa & Miyazaki (1981)
  cases:
    weight=191: {baseline: 0.9864, baseline_totals: {cost: 130, weight: 191}, max: 0.9867, mean: 0.9862, min: 0.9854, std: 0.000511, mpi: 2.21}
    weight=190: {baseline: 0.9854, baseline_totals: {cost: 132, weight: 189}, max: 0.9857, mean: 0.9855, min: 0.9852, std: 0.000183, mpi: 2.05}
    weight=189: {baseline: 0.9850, baseline_totals: {cost: 131, weight: 188}, max: 0.9856, mean: 0.9850, min: 0.9838, std: 0.000603, mpi: 4.00}
    weight=188: {baseline: 0.9847, baseline_totals: {cost: 129, weight: 188}, max: 0.9850, mean: 0.9848, min: 0.9842, std: 0.000253, mpi: 1.96}
    weight=187: {baseline: 0.9840, baseline_totals: {cost: 133, weight: 186}, max: 0.9844, mean: 0.9841, min: 0.9835, std: 0.000305, mpi: 2.50}
    weight=186: {baseline: 0.9831, baseline_totals: {cost: 129, weight: 186}, max: 0.9836, mean: 0.9833, min: 0.9827, std: 0.000285, mpi: 2.96}
    weight=185: {baseline: 0.9829, baseline_totals: {cost: 129, weight: 185}, max: 0.9831, mean: 0.9826, min: 0.9822, std: 0.000373, mpi: 1.17}
    weight=184: {baseline: 0.9822, baseline_totals: {cost: 126, weight: 184}, max: 0.9823, mean: 0.9819, min: 0.9812, std: 0.000385, mpi: 0.56}
    weight=183: {baseline: 0.9815, baseline_totals: {cost: 130, weight: 182}, max: 0.9819, mean: 0.9814, min: 0.9812, std: 0.000271, mpi: 2.16}
    weight=182: {baseline: 0.9815, baseline_totals: {cost: 130, weight: 182}, max: 0.9811, mean: 0.9806, min: 0.9803, std: 0.000301, mpi: -2.16}
    weight=181: {baseline: 0.9800, baseline_totals: {cost: 128, weight: 181}, max: 0.9802, mean: 0.9801, min: 0.9800, std: 0.000074, mpi: 1.00}
    weight=180: {baseline: 0.9796, baseline_totals: {cost: 126, weight: 180}, max: 0.9797, mean: 0.9793, min: 0.9782, std: 0.000479, mpi: 0.49}
    weight=179: {baseline: 0.9792, baseline_totals: {cost: 127, weight: 179}, max: 0.9791, mean: 0.9786, min: 0.9780, std: 0.000370, mpi: -0.48}
    weight=178: {baseline: 0.9772, baseline_totals: {cost: 123, weight: 177}, max: 0.9783, mean: 0.9780, min: 0.9764, std: 0.000548, mpi: 4.82}
    weight=177: {baseline: 0.9772, baseline_totals: {cost: 123, weight: 177}, max: 0.9772, mean: 0.9771, min: 0.9770, std: 0.000105, mpi: 0.00}
    weight=176: {baseline: 0.9764, baseline_totals: {cost: 125, weight: 176}, max: 0.9764, mean: 0.9760, min: 0.9751, std: 0.000536, mpi: 0.00}
    weight=175: {baseline: 0.9744, baseline_totals: {cost: 121, weight: 174}, max: 0.9753, mean: 0.9753, min: 0.9753, std: 0.000000, mpi: 3.52}
    weight=174: {baseline: 0.9744, baseline_totals: {cost: 121, weight: 174}, max: 0.9744, mean: 0.9732, min: 0.9716, std: 0.000938, mpi: 0.00}
    weight=173: {baseline: 0.9723, baseline_totals: {cost: 122, weight: 173}, max: 0.9738, mean: 0.9732, min: 0.9719, std: 0.000851, mpi: 5.42}
    weight=172: {baseline: 0.9720, baseline_totals: {cost: 123, weight: 172}, max: 0.9727, mean: 0.9725, min: 0.9712, std: 0.000455, mpi: 2.50}
    weight=171: {baseline: 0.9700, baseline_totals: {cost: 119, weight: 170}, max: 0.9719, mean: 0.9712, min: 0.9701, std: 0.000760, mpi: 6.33}
    weight=170: {baseline: 0.9700, baseline_totals: {cost: 119, weight: 170}, max: 0.9708, mean: 0.9705, min: 0.9695, std: 0.000564, mpi: 2.67}
    weight=169: {baseline: 0.9675, baseline_totals: {cost: 121, weight: 169}, max: 0.9692, mean: 0.9689, min: 0.9684, std: 0.000343, mpi: 5.23}
    weight=168: {baseline: 0.9666, baseline_totals: {cost: 120, weight: 168}, max: 0.9681, mean: 0.9674, min: 0.9662, std: 0.000789, mpi: 4.49}
    weight=167: {baseline: 0.9656, baseline_totals: {cost: 117, weight: 167}, max: 0.9663, mean: 0.9661, min: 0.9657, std: 0.000290, mpi: 2.03}
    weight=166: {baseline: 0.9646, baseline_totals: {cost: 116, weight: 166}, max: 0.9650, mean: 0.9647, min: 0.9636, std: 0.000497, mpi: 1.13}
    weight=165: {baseline: 0.9621, baseline_totals: {cost: 118, weight: 165}, max: 0.9637, mean: 0.9632, min: 0.9627, std: 0.000481, mpi: 4.22}
    weight=164: {baseline: 0.9609, baseline_totals: {cost: 116, weight: 164}, max: 0.9624, mean: 0.9620, min: 0.9609, std: 0.000669, mpi: 3.84}
    weight=163: {baseline: 0.9602, baseline_totals: {cost: 114, weight: 163}, max: 0.9606, mean: 0.9602, min: 0.9592, std: 0.000466, mpi: 1.01}
    weight=162: {baseline: 0.9589, baseline_totals: {cost: 112, weight: 162}, max: 0.9591, mean: 0.9587, min: 0.9579, std: 0.000569, mpi: 0.49}
    weight=161: {baseline: 0.9565, baseline_totals: {cost: 111, weight: 161}, max: 0.9580, mean: 0.9572, min: 0.9561, std: 0.000815, mpi: 3.45}
    weight=160: {baseline: 0.9546, baseline_totals: {cost: 110, weight: 159}, max: 0.9557, mean: 0.9556, min: 0.9554, std: 0.000126, mpi: 2.42}
    weight=159: {baseline: 0.9546, baseline_totals: {cost: 110, weight: 159}, max: 0.9546, mean: 0.9538, min: 0.9531, std: 0.000501, mpi: 0.00}

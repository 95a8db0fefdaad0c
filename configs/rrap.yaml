# The memetic GA on six benchmarks where the parts' reliabilities are chosen too. They are the files of problems/rrap.
# Their figures are from the GitHub repository Mariosth1/RRAP_ALG, and have not been checked against print.
problems: [suite:rrap]
trials: 10
seed: 2000

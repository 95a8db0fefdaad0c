# The least cost of meeting a load curve: the two plants of problems/load_curves, at three availabilities, with and
# without mixing. They are after Levitin and Lisnianski, as recalled, and have not been checked against print.
problems: [suite:load_curves]
trials: 10
seed: 1998

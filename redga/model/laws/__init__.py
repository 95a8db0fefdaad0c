"""The subsystem laws: from the parts that a subsystem holds to its chances of working and of failing.

Each law fills some of the tables of a `tables.Law`. `combine` reads them for one filling, in the Python that numba
compiles, and `batch` for many at once. A law that has no such tables takes a whole filling, in `joint`.
So the evaluator, the GAs and the solver know no law by name.
"""

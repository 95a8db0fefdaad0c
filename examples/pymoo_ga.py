"""pymoo's genetic algorithm, as an example of an adapter. Needs `pip install pymoo`.

redga run problems/fyffe.yaml --plugin examples/pymoo_ga.py --set ga.algorithm=pymoo_ga
"""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

import redga


class Allocation(Problem):
    """A task as pymoo sees it: whole numbers, one objective and one constraint."""

    def __init__(self, task: redga.Task) -> None:
        super().__init__(n_var=len(task.upper), n_obj=1, n_ieq_constr=1, xl=task.lower, xu=task.upper, vtype=int)
        self.task = task

    def _evaluate(self, designs: np.ndarray, out: dict[str, np.ndarray], *args: object, **kwargs: object) -> None:
        out["F"], out["G"] = self.task.evaluate(designs)


@redga.algorithm("pymoo_ga", version=1)
def pymoo_ga(
    task: redga.Task,
    rng: np.random.Generator,
    population: int = 40,
    eta: float = 3.0,
    eliminate_duplicates: bool = True,
) -> None:
    """The operators that pymoo's manual gives for whole numbers. The task ends the run when its budget is spent."""
    algorithm = GA(
        pop_size=population,
        sampling=IntegerRandomSampling(),
        crossover=SBX(prob=1.0, eta=eta, vtype=float, repair=RoundingRepair()),
        mutation=PM(prob=1.0, eta=eta, vtype=float, repair=RoundingRepair()),
        eliminate_duplicates=eliminate_duplicates,
    )
    minimize(Allocation(task), algorithm, NoTermination(), seed=int(rng.integers(2**32)))

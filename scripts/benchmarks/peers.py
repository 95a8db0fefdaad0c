"""The other tools, each set up as a careful user would. All return a design's objective."""

import itertools
import math

import highspy
import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import criteria_of
from redga.exact.plants.enumeration import designs_by_block
from redga.exact.subsystems.options import list_options, one_subsystem_each
from redga.model.evaluation import objective_of
from redga.model.parts.component import Component
from redga.model.problem import Problem


def pymoo_trial(problem: Problem, seed: int) -> float:
    """Integer counts, a vectorised objective, SBX and polynomial mutation; 40 members for 1,200 generations.

    Duplicates are not eliminated, which is pymoo's faster setting. For k = 1 only.
    """
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem as PymooProblem
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling.rnd import IntegerRandomSampling
    from pymoo.optimize import minimize

    owners, parts = zip(
        *((index, part) for index, sub in enumerate(problem.subsystems) for part in sub.components), strict=True
    )
    members = np.eye(len(problem.subsystems))[list(owners)]
    log_fails = np.log([part.unreliability for part in parts])[:, None] * members
    usage = np.hstack([[part.amounts for part in parts], members])
    caps = [*(problem.limits[name] for name in problem.resources), *(sub.n_max for sub in problem.subsystems)]

    class Allocation(PymooProblem):
        def _evaluate(self, counts: np.ndarray, out: dict[str, np.ndarray]) -> None:
            out["F"] = -np.prod(1 - np.exp(counts @ log_fails), axis=1)
            out["G"] = np.maximum(counts @ usage - caps, 0).sum(axis=1)

    rounded = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    algorithm = GA(
        40, IntegerRandomSampling(), crossover=SBX(**rounded), mutation=PM(**rounded), eliminate_duplicates=False
    )
    allocation = Allocation(n_var=len(parts), n_ieq_constr=1, xl=0, xu=problem.subsystems[0].n_max, vtype=int)
    result = minimize(allocation, algorithm, ("n_gen", 1201), seed=seed)
    return math.nan if result.F is None else -float(result.F[0])


def repyability_optimum(problem: Problem) -> float:
    """For active parts, or for cold Erlang spares with a switch that may fail at each demand."""
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability, Gamma

    standby = problem.subsystems[0].standby

    def option(part: Component) -> ComponentOption:
        life = Gamma.from_params([part.lifetime.shape, part.lifetime.rate]) if standby else part.reliability
        return ComponentOption(part.name, life, dict(zip(problem.resources, part.amounts, strict=True)))

    names = [subsystem.name for subsystem in problem.subsystems]
    models = dict.fromkeys(names, FixedEventProbability.from_params(0.1))  # unused, where options are given
    diagram = NonRepairableRBD(list(itertools.pairwise(["in", *names, "out"])), models)
    options = {subsystem.name: list(map(option, subsystem.components)) for subsystem in problem.subsystems}
    keys = {"budget": dict(problem.limits), "max_units": problem.subsystems[0].n_max, "mixing": problem.mixing}
    if standby:
        strategy = {"standby": "cold", "either": "choose"}[standby.redundancy]
        keys |= {"t": problem.mission_time, "strategy": strategy, "switching_probability": standby.switch}
    return float(diagram.allocate_redundancy(options, **keys).reliability)


def non_dominated_options(problem: Problem) -> list[np.ndarray]:
    """For each block in series, rows of the objective and the limited quantities. HiGHS is given these for free."""
    criteria, deadline = criteria_of(problem, [problem.objective_slot]), Deadline()
    subsystems = one_subsystem_each(list_options(problem, criteria, deadline))
    weights = np.vstack([criteria.goals, criteria.limits])
    return [block.columns @ weights.T for block in designs_by_block(problem, criteria, subsystems, deadline)]


def highs_optimum(problem: Problem, options: list[np.ndarray]) -> float:
    """One binary for each option, with the gaps closed so that `optimal` means proven."""
    values, solver = np.vstack(options), highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    count, every, ones = len(values), np.arange(len(values)), np.ones(len(options))
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsIntegrality(count, every, np.ones(count, np.uint8))
    solver.changeColsCost(count, every, values[:, 0])
    solver.addRows(len(ones), ones, ones, count, np.cumsum([0, *map(len, options[:-1])]), every, np.ones(count))
    for column, ceiling in enumerate(problem.ceilings, 1):
        solver.addRow(-np.inf, ceiling.most, count, every, values[:, column])
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return objective_of(problem, solver.getObjectiveValue())

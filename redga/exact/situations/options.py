"""Each subsystem's options, with a hazard for every situation."""

import math

import numpy as np

from redga.exact.budget import TooLarge
from redga.exact.pareto import Array
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.work import Work
from redga.exact.subsystems.fillings import amounts_of, least_of_a_unit
from redga.exact.subsystems.options import Options, with_formulas
from redga.model.goals.situations import Situations, in_situations
from redga.model.goals.times import chances_over
from redga.model.laws.batch import batch_chances, hazards_of, weaknesses
from redga.model.laws.chain import TooManyStates
from redga.model.laws.joint import filling_values
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from redga.model.listing import TooManyFillings, listing_of
from redga.model.subsystem import Subsystem

# A higher hazard leaves a chance that is below any float.
_MOST_HAZARD = 750.0
# Fewer fillings than this are quicker to list than to prune.
_FEW = 1500
_MANY_COLUMNS = 30
# The numbers that one subsystem's fillings, and that all the options, may take.
_MAX_CELLS = 20_000_000


def list_options(requirements: Requirements, work: Work) -> list[Options]:
    """For each subsystem, those that a best design may need."""
    problem = requirements.plain
    limits = np.array([problem.limits.get(name, math.inf) for name in problem.resources])
    least = [subsystem.n_min * least_of_a_unit(subsystem, subsystem.components) for subsystem in problem.subsystems]
    spare = limits * (1 + 1e-9) - sum(least)
    every: list[Options] = []
    for subsystem, own_least in zip(problem.subsystems, least, strict=True):
        options = _completed(requirements, subsystem, _fillings(requirements, subsystem, spare + own_least, work), work)
        # In many situations, prices drop a few options sooner than comparing them does.
        if not (problem.is_series and len(options.counts) <= _FEW and requirements.width > _MANY_COLUMNS):
            options = options.only(work.best_rows(options.columns, requirements, problem.is_series))
        every.append(options)
        if sum(options.columns.size for options in every) > _MAX_CELLS:
            raise TooLarge("the subsystems have too many fillings that no other dominates")
    return every


def in_order(columns: Array, requirements: Requirements) -> Array:
    """With hazards that are finite, and that rounding has not made fall from one situation to the next."""
    situations = columns[:, requirements.first_situation :]
    situations[:] = np.maximum.accumulate(np.minimum(situations, _MOST_HAZARD), axis=1)
    if requirements.problem.load_curve:
        columns[:, HAZARD] = 0.0
    return columns


def _fillings(requirements: Requirements, subsystem: Subsystem, allowance: Array, work: Work) -> Options:
    """With their hazard and resources, which are within the allowance."""
    problem = requirements.plain
    is_small = math.comb(subsystem.n_max + len(subsystem.components), subsystem.n_max) <= _FEW
    must_list = subsystem.has_joint_law or subsystem.standby or requirements.criteria.reliability_may_harm
    if is_small or must_list or not problem.mixing:
        try:
            counts, spares, columns = listing_of(problem, subsystem)
        except (TooManyFillings, TooManyStates) as error:
            cause, _, advice = str(error).rpartition("; ")
            raise TooLarge(cause, advice.capitalize()) from None
        options = Options(counts, columns, spares if subsystem.standby else None)
        return options.only(np.flatnonzero((columns[:, FIRST_RESOURCE:] <= allowance).all(axis=1)))
    counts = _grown(requirements, subsystem, allowance, work)
    works, fails, is_sufficient = batch_chances(subsystem, counts)
    sizes = counts.sum(axis=1)
    is_allowed = is_sufficient & ((sizes >= subsystem.asked_n_min) | (sizes == 0))
    columns = np.column_stack([hazards_of(works, fails), np.zeros(len(counts)), amounts_of(subsystem, counts)])
    return Options(counts, columns).only(np.flatnonzero(is_allowed))


def _completed(requirements: Requirements, subsystem: Subsystem, options: Options, work: Work) -> Options:
    """With the terms of the formulas, and the situations. Those with an undefined term or too high a peak go."""
    ledger, columns = requirements.plain.ledger, options.columns
    if len(columns) * requirements.width > _MAX_CELLS:
        raise _too_many(subsystem)
    work.spend(len(columns) * requirements.width * subsystem.n_max)
    if ledger.subsystem_steps:
        slots = np.tile(ledger.blank, (len(columns), 1))
        slots[:, : columns.shape[1]] = columns
        slots[:, ledger.count_slot] = options.counts.sum(axis=1)
        columns = with_formulas(ledger.subsystem_steps, slots)[:, : ledger.columns]
    spares = np.zeros(len(columns), np.int16) if options.spares is None else options.spares
    hazards = _hazards(subsystem, requirements.situations, options.counts, spares, work)
    options = options._replace(columns=in_order(np.hstack([columns, hazards]), requirements))
    return options.only(np.flatnonzero((columns <= requirements.criteria.peak_caps).all(axis=1)))


def _hazards(subsystem: Subsystem, situations: Situations, counts: Array, spares: Array, work: Work) -> Array:
    if not len(counts) or not situations.points:
        return np.zeros((len(counts), len(situations.points)))
    if situations.are_times:
        return hazards_of(*chances_over(subsystem, situations.points, counts, spares, work.deadline.check))
    hazards = []
    for variant in in_situations(subsystem, situations):
        work.spend(counts.size * variant.law.enough)
        if subsystem.has_joint_law or subsystem.standby:
            values = filling_values(variant, counts, spares)
            hazards.append(hazards_of(values.works, values.fails))
        else:
            hazards.append(hazards_of(*batch_chances(variant, counts)[:2]))
    return np.column_stack(hazards)


def _grown(requirements: Requirements, subsystem: Subsystem, allowance: Array, work: Work) -> Array:
    """Fillings are built one type of part at a time.

    One unfinished filling replaces another of its size that uses no less and is no stronger in any situation, since
    the types still to come fail apart from both.
    """
    situations, criteria = requirements.situations, requirements.criteria
    variants = in_situations(subsystem, situations)
    # The chances of every supply below the peak tell those at every level.
    variants = (subsystem, *variants) if situations.are_times else variants[-1:]
    columns = len(subsystem.components) + sum(max(variant.law.enough, variant.k) for variant in variants)
    fillings = np.zeros((1, len(subsystem.components)), np.int16)
    for part in _useful_parts(variants, criteria.resource_weights, criteria.designs_wanted):
        if len(fillings) > _FEW / 4:
            fillings = _pruned(requirements, variants, fillings, work)
        copies = np.arange(subsystem.kept[part], subsystem.stock[part] + 1)
        rows, places = np.nonzero(fillings.sum(axis=1)[:, None] + copies <= subsystem.n_max)
        if len(rows) * columns > _MAX_CELLS:
            raise _too_many(subsystem)
        work.spend(len(rows) * columns * len(subsystem.components))
        fillings = fillings[rows]
        fillings[:, part] = copies[places]
        fillings = fillings[(amounts_of(subsystem, fillings) <= allowance).all(axis=1)]
    return fillings


def _pruned(requirements: Requirements, variants: tuple[Subsystem, ...], fillings: Array, work: Work) -> Array:
    usage = amounts_of(variants[0], fillings) @ requirements.criteria.resource_weights.T
    sizes = fillings.sum(axis=1)
    keys = np.column_stack([sizes, -sizes, usage, *(weaknesses(variant, fillings) for variant in variants)])
    return fillings.take(work.best_layers(keys, requirements.criteria.designs_wanted), axis=0)


def _useful_parts(variants: tuple[Subsystem, ...], weights: Array, wanted: int) -> list[int]:
    """Those that cannot always give way to `wanted` others, in full stock, that are as good in every situation."""
    subsystem = variants[0]
    parts = subsystem.components
    hazards = [[part.hazard for part in variant.components] for variant in variants]
    usage = np.array([part.amounts for part in parts]) @ weights.T
    keys = np.column_stack([[-(part.capacity or 0.0) for part in parts], *hazards, usage])
    useful, stand_ins = list[int](), list[int]()
    for index in np.lexsort(keys.T[::-1]).tolist():
        is_replaceable = not (subsystem.variety_pays or parts[index].installed)
        if not is_replaceable or (keys[stand_ins] <= keys[index]).all(axis=1).sum() < wanted:
            useful.append(index)
            stand_ins += [index] * (subsystem.stock[index] == subsystem.n_max)
    return useful


def _too_many(subsystem: Subsystem) -> TooLarge:
    return TooLarge(f"subsystem {subsystem.name} has too many fillings that no other dominates")

"""Plants as seeded event simulations, in hours. No code is shared with redga, or with the chains of the oracles."""

import math


class Unit:
    def __init__(self, part):
        self.part = part
        self.is_failed = False
        self.life = self.work = 0.0  # what is left of its life while it runs, and of its repair while it is mended


class Subsystem:
    """Each unit has a life and a repair job that it works off, at a speed that depends on the others."""

    def __init__(self, rng, parts, k=1, crews=math.inf, waits=False, dormancy=0.0, switch=1.0, beta=0.0):
        self.rng, self.k, self.crews, self.waits, self.dormancy, self.switch = rng, k, crews, waits, dormancy, switch
        self.units = [Unit({**part, "mtbf": part["mtbf"] / (1 - beta)}) for part in parts]
        self.shocks = [Unit({**parts[0], "mtbf": parts[0]["mtbf"] / beta})] if beta else []
        self.out_for_service = None
        self.missed_takeover = False
        for unit in self.units + self.shocks:
            unit.life = rng.expovariate(1 / unit.part["mtbf"])

    def ready(self):
        return [unit for unit in self.units if not unit.is_failed and unit is not self.out_for_service]

    def works(self):
        is_shocked = any(shock.is_failed for shock in self.shocks)
        supply = sum(unit.part.get("capacity", 1) for unit in self.ready())
        return supply >= self.k and not (is_shocked or self.missed_takeover)

    def speeds(self):
        present = [unit for unit in self.units + self.shocks if unit is not self.out_for_service]
        failed = [unit for unit in present if unit.is_failed]
        waiting = self.ready()[self.k :] if self.waits else []
        for unit in present:
            if unit.is_failed:
                yield unit, min(1.0, self.crews / len(failed)) if "mttr" in unit.part else 0.0
            else:
                yield unit, self.dormancy if unit in waiting else 1.0

    def flip(self, unit):
        if self.waits and unit in self.ready()[: self.k] and self.rng.random() > self.switch:
            self.missed_takeover = True
        unit.is_failed = not unit.is_failed
        unit.life = self.rng.expovariate(1 / unit.part["mtbf"])
        unit.work = self.rng.expovariate(1 / unit.part.get("mttr", 1))


def run(subsystems, works, hours, until_outage=False):
    """The hours for which the system was down, and the number of times that a failure brought it down."""
    downtime, outages = 0.0, 0
    while hours > 0 and not (until_outage and outages):
        was_up = works([subsystem.works() for subsystem in subsystems])
        moving = [(sub, unit, speed) for sub in subsystems for unit, speed in sub.speeds() if speed]
        waits = [(unit.work if unit.is_failed else unit.life) / speed for _, unit, speed in moving]
        step = min([*waits, hours])
        for _, unit, speed in moving:
            unit.work -= step * speed * unit.is_failed
            unit.life -= step * speed * (not unit.is_failed)
        hours -= step
        downtime += 0.0 if was_up else step
        if step in waits:
            subsystem, unit, _ = moving[waits.index(step)]
            subsystem.flip(unit)
            outages += was_up and not works([subsystem.works() for subsystem in subsystems])
    return downtime, outages


def tested_downtime(rng, parts, k, interval, hidden_share, beta):
    """The share of one test interval for which too few work. A shock fails all the units."""

    def failure_time(part, share):
        return rng.expovariate(share * hidden_share / part["mtbf"])

    failures = sorted(failure_time(part, 1 - beta) for part in parts)
    fails_at = min(failures[len(parts) - k], failure_time(parts[0], beta))
    return max(0.0, 1 - fails_at / interval)


def time_to_first_outage(subsystems, step):
    """To the middle of a step."""
    steps = 0.5
    while not run(subsystems, all, step, until_outage=True)[1]:
        steps += 1
    return steps * step

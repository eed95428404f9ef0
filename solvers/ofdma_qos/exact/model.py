"""Turns an instance into a menu of choices, and allocations back into solutions."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....channel.arrays import Bools, Floats, Ints
from ....channel.modulation import SCHEMES
from ....channel.retransmission import Link
from ...core.problem import Declined
from ...core.progress import Progress
from ...core.tolerances import LEAST, MOST, TERM_ROUNDING
from ..instance import Instance
from ..link import link_of
from ..solution import Assignment, Solution
from .choices import (
    IDLE,
    MOST_UNITS,
    Menu,
    Modes,
    Scope,
    allocation_cost,
    list_choices,
    pair_starts,
)
from .pricing import price_users

_UNITS_PER_BIT = 2
_MAX_CHOICES = 20_000_000
_MAX_TABLE_ENTRIES = 50_000_000
_LARGEST_COST = 1e200
"""Prices need room above the costs."""
_CACHED_LINKS = 64


class Priced(NamedTuple):
    """What `price_users` finds at some prices."""

    bound: float
    loadings: Ints
    values: Floats
    weights: Floats


@dataclass(frozen=True)
class Model:
    """An instance with its modes and choices."""

    instance: Instance
    modes: Modes
    menu: Menu

    @functools.cached_property
    def whole(self) -> Scope:
        """The scope of all choices."""
        forced = np.zeros(self.instance.subchannels, np.bool_)
        return self.scope(np.arange(self.menu.cost.size), forced)

    @functools.cached_property
    def alone(self) -> Priced:
        """Each user's best loading if it had all subchannels to itself."""
        return self.price(self.whole, np.zeros(self.instance.subchannels + 1))

    @functools.cached_property
    def ceiling(self) -> float:
        """More than any allocation costs, so a bound that reaches it proves that there is none."""
        dearest = np.zeros(self.instance.subchannels)
        np.maximum.at(dearest, self.menu.subchannel, self.menu.cost)
        return 2 * sum(dearest.tolist())

    @functools.cached_property
    def fewest_subchannels(self) -> Ints:
        """What each user needs at its highest scheme."""
        most_units = np.ones(self.instance.users, np.int64)
        np.maximum.at(most_units, self.menu.user, self.menu.units)
        return -(-self.menu.demand_units // most_units)

    @functools.cached_property
    def turns(self) -> Ints:
        """The users, those first who have most to lose."""
        return np.argsort(-self.alone.values, kind="stable")

    @functools.cached_property
    def _safe_menu(self) -> Menu:
        """With limits under which no rounding error can make the checker refuse an allocation."""
        menu, share = self.menu, 1 - 2 * _sum_error(self.instance)
        return menu._replace(
            user_power_w=share * menu.user_power_w, total_power_w=share * menu.total_power_w
        )

    @property
    def plainly_infeasible(self) -> bool:
        """Whether there are too few subchannels, or some user cannot be served even alone."""
        crowded = self.fewest_subchannels.sum() > self.instance.subchannels
        return bool(crowded) or self.alone.bound == math.inf

    def scope(self, choices: Ints, forced: Bools) -> Scope:
        return Scope(choices, pair_starts(self.menu, choices, forced.size), forced)

    def price(self, scope: Scope, prices: Floats) -> Priced:
        loadings = np.empty(self.instance.gain_to_noise.shape, np.int64)
        values, weights = np.empty((2, self.instance.users))
        bound = price_users(self.menu, scope, prices, loadings, values, weights)
        return Priced(bound, loadings, values, weights)

    def allocation(self, choices: Ints) -> Ints:
        """The allocation that makes these choices, or the last of them on each subchannel."""
        allocation = np.full(self.instance.subchannels, IDLE)
        allocation[self.menu.subchannel[choices]] = choices
        return allocation

    def offer(self, allocation: Ints, progress: Progress) -> float:
        """Report an allocation if it is feasible. Returns its cost, which is infinite if not."""
        cost = allocation_cost(self.menu, allocation)
        if not progress.improves(cost):
            return cost
        solution = self._solution(allocation[allocation != IDLE])
        if allocation_cost(self._safe_menu, allocation) < math.inf:
            progress.offer(cost, solution)
            return cost
        return cost if progress.offer_borderline(cost, solution) else math.inf

    def settle_plain_cases(self, progress: Progress) -> bool:
        """Answer if no one demands anything, or the instance is plainly infeasible."""
        if not self.menu.demand_units.any():
            progress.offer(0.0, Solution(assignments=()))
            progress.prove(0.0)
            return True
        if self.plainly_infeasible:
            progress.prove_infeasible()
        return progress.infeasible

    def _solution(self, choices: Ints) -> Solution:
        mode = self.menu.mode[choices]
        columns = (
            self.menu.subchannel[choices].tolist(),
            self.menu.user[choices].tolist(),
            self.modes.mcs[mode].tolist(),
            self.modes.transmissions[mode].tolist(),
        )
        return Solution(
            assignments=tuple(
                Assignment(subchannel=subchannel, user=user, mcs=mcs, transmissions=transmissions)
                for subchannel, user, mcs, transmissions in zip(*columns, strict=True)
            )
        )


def build_model(instance: Instance) -> Model:
    link, slack = link_of(instance), MOST * (1 + _sum_error(instance))
    symbol_s = instance.symbol_s if instance.objective == "energy" else None
    modes = _modes(link, instance.subcarriers_per_subchannel, symbol_s)
    demand_units = _demand_units(instance, link)
    user_w = math.inf if instance.user_power_w is None else instance.user_power_w
    total_w = math.inf if instance.total_power_w is None else instance.total_power_w
    # No choice fits the least positive number either, and that can be divided by.
    limits = (np.full(instance.users, user_w * slack), max(total_w * slack, math.ulp(0.0)))
    mean_gain = 1.0 if instance.mean_gain_to_noise is None else instance.mean_gain_to_noise
    channel = (
        instance.gain_to_noise,
        np.full(instance.users, mean_gain),
        instance.latency_s * MOST,
    )

    def empty_menu(size: int) -> Menu:
        user, subchannel, mode, units = np.empty((4, size), np.int64)
        cost, power_w = np.empty((2, size))
        return Menu(user, subchannel, mode, units, cost, power_w, demand_units, *limits)

    count = list_choices(modes, *channel, empty_menu(0))
    table_entries = instance.subchannels * int(demand_units.max())
    if count > _MAX_CHOICES or table_entries > _MAX_TABLE_ENTRIES:
        raise Declined(
            f"{instance.users:,} users with these demands on {instance.subchannels:,} subchannels "
            "would need gigabytes of memory"
        )
    menu = empty_menu(count)
    list_choices(modes, *channel, menu)
    model = Model(instance, modes, menu)
    if not model.plainly_infeasible and model.alone.bound > _LARGEST_COST:
        raise Declined(f"its objective is above {_LARGEST_COST:g}; are the gains in SI units?")
    return model


def _sum_error(instance: Instance) -> float:
    """Powers are summed in another order than the checker's, so their limits err by this much."""
    return instance.subchannels * TERM_ROUNDING


def _demand_units(instance: Instance, link: Link) -> Ints:
    """Every mode carries whole units, so a demand rounds up. One too many stands for any more."""
    unit_bits = link.packet_symbols / _UNITS_PER_BIT
    most_bits = unit_bits * (MOST_UNITS * instance.subchannels + 1)
    # Unlike a quotient, a remainder is exact, so this draws the line where the checker does.
    units, rest = np.divmod(np.minimum(instance.demand_bits * LEAST, most_bits), unit_bits)
    return (units + (rest > 0)).astype(np.int64)


@functools.lru_cache(maxsize=_CACHED_LINKS)
def _modes(link: Link, subcarriers: int, symbol_s: float | None) -> Modes:
    """The modes that some SNR can serve. Their costs are energies if `symbol_s` is given."""
    rows = []
    for transmissions in range(1, link.max_transmissions + 1):
        success = link.success_probabilities(transmissions)
        for mcs, scheme in enumerate(SCHEMES):
            snr = link.required_snr(scheme, transmissions)
            power_w = subcarriers * snr
            costs = (power_w, 0.0)
            if symbol_s is not None and snr < math.inf:
                energy_j = symbol_s * link.packet_symbols * snr
                costs = (energy_j * success.sum(), energy_j * success @ np.arange(transmissions))
            units = _UNITS_PER_BIT * scheme.bits_per_symbol
            rows.append((mcs, transmissions, units, link.latency_s(transmissions), power_w, *costs))
    table = np.array(sorted(rows, key=lambda row: row[4]))
    columns = np.ascontiguousarray(table[np.isfinite(table[:, 4])].T)
    return Modes(*columns[:3].astype(np.int64), *columns[3:])

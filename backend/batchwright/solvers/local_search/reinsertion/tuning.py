"""The search's parameters, scaled to the plant. docs/methods/local-search.md gives the reasons."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from batchwright.compiled.arrays import assign
from batchwright.compiled.kernels import Records
from batchwright.model.terms import counts_lateness
from batchwright.solvers.local_search.reinsertion.parameters import ReinsertionParameters
from batchwright.solvers.local_search.reinsertion.records import Workspace
from batchwright.solvers.local_search.scales import Scales
from batchwright.timing.graph import Graph
from batchwright.timing.problem_data import ProblemData


class Tuning:
    """Times scale with a typical processing time, and costs with that times a typical weight of lateness."""

    def __init__(self, data: ProblemData, parameters: ReinsertionParameters) -> None:
        instance = data.instance
        self._parameters = parameters
        self._scales = Scales.of(instance)
        self._tardiness = counts_lateness(instance.term)
        self._breach_price = 4 * self._scales.weight
        self._tiny = instance.operation_count <= parameters.tiny_operations
        self._boost = 1.0
        # Whether a round has ended with no valid schedule known, so that meeting the deadlines is all that counts.
        self.seeks_validity = False
        # About as many events as happen while a batch passes through the plant.
        self._window = int(min(2000, max(14 * len(instance.units), 4 * data.recipes.sizes["nodes"].max(), 100)))
        self.large = instance.operation_count > 2.3 * self._window

    def press_deadlines(self) -> None:
        self._breach_price = min(2 * self._breach_price, 1e4 * self._scales.weight)

    def for_improving(self, graph: Graph, space: Workspace) -> None:
        parameters = self._parameters
        scales = self._scales
        assign(graph.state, makespan_price=0 if self._tardiness else 1, breach_price=self._breach_price)
        assign(
            space.settings,
            typical_time=scales.time,
            window=self._window,
            guards_deadlines=self.large,
            overshoot_guidance=0.1 * scales.weight * self._tardiness,
            push_guidance=scales.least_weight,
            most_usage_guidance=2 * scales.weight,
            most_taken=parameters.most_taken,
            spread=parameters.spread,
            first_width=parameters.first_width,
            later_width=parameters.later_width,
            tries=parameters.tries,
            dive=parameters.dive,
            noise=parameters.noise,
            blind_share=parameters.tiny_blind_share if self._tiny else parameters.blind_share,
        )

    @contextmanager
    def for_building(self, graph: Graph, space: Workspace) -> Iterator[None]:
        """Whatever the objective, keep every finish early: that leaves most room for the batches to come."""
        batches = graph.batches
        dues = batches["due"].copy()
        weights = batches["weight"].copy()
        weight = self._scales.weight
        assign(batches, due=0, weight=0.5 * weight)
        assign(graph.state, makespan_price=weight)
        assign(space.settings, overshoot_guidance=0, push_guidance=0, usage_price=0, outer_price=0)
        assign(space.settings, tries=self._parameters.building_tries, dive=self._parameters.building_dive)
        assign(space.insertion, usage_guidance=20 * weight, jitter=0.01 * self._scales.time)
        try:
            yield
        finally:
            assign(batches, due=dues, weight=weights)
            self.for_improving(graph, space)

    @contextmanager
    def for_inserting(self, graph: Graph, space: Workspace) -> Iterator[None]:
        """A new batch pays for its own lateness, for that of those it delays, and a little for the units."""
        weight = self._scales.weight
        assign(graph.state, makespan_price=0 if self._tardiness else 1, breach_price=100 * weight)
        assign(space.settings, overshoot_guidance=0, usage_price=0, outer_price=0)
        assign(space.insertion, usage_guidance=self._scales.least_weight or 1, jitter=0)
        try:
            yield
        finally:
            self.for_improving(graph, space)

    def for_slice(self, graph: Graph, space: Workspace, progress: float, round_moves: float, in_section: bool) -> None:
        """A short round has no time to recover from much heat."""
        parameters = self._parameters
        scales = self._scales
        assign(graph.state, breach_price=self._breach_price)
        # A delay at a random moment reaches about half of the late batches.
        delayed = delay_costs(graph).sum() / 2
        heat = parameters.heat * min(1, math.sqrt(round_moves / len(graph.batches) / parameters.ample_moves))
        temperature = scales.time * scales.weight * self._boost * heat
        if self.seeks_validity:
            temperature = scales.time * self._breach_price * parameters.breach_heat
        usage_price = 0.3 * (scales.weight + delayed) if self._tardiness else 2 + 0.3 * delayed
        assign(
            space.settings,
            temperature=temperature * parameters.cooling**progress,
            usage_price=0 if self._tiny else usage_price,
            outer_price=scales.least_weight + delayed,
            least_outer_overshoot=0,
            far_share=parameters.whole_plant_far_share if self.large and not in_section else parameters.far_share,
        )

    def note_slice(self, progress: float, moves: int, uphill: int) -> None:
        """Heat a search that has frozen: where batches fit tightly, every step from a good schedule is a long one."""
        parameters = self._parameters
        frozen = uphill < moves * parameters.uphill_share * parameters.uphill_fall**progress
        self._boost = min(parameters.most_boost, max(1.0, self._boost * (1.08 if frozen else 0.92)))


def delay_costs(graph: Graph) -> Records:
    """By batch: what finishing one tick later would cost."""
    batches = graph.batches
    finish = graph.nodes["time"][batches["finish"]]
    overdue = graph.state[0]["breach_price"] * (finish > batches["deadline"])
    return batches["weight"] * (finish > batches["due"]) + overdue

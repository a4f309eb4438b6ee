"""An instance as the arrays that kernels work on."""

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.timing import graph, records
from batchwright.timing.events import Events
from batchwright.timing.graph import Graph
from batchwright.timing.recipes import Recipes
from batchwright.timing.records import EVENT, FOREVER, LONG_AGO, MIRROR, NONE
from batchwright.timing.rules.calendars import lay_out_calendars
from batchwright.timing.rules.changeovers import lay_out_changeovers
from batchwright.timing.rules.dates import dated_batches
from batchwright.timing.rules.fixed_events import kept_stays, time_windows
from batchwright.timing.rules.openings import lay_out_openings

# The trail has room for every node to be raised a few times, and in a small graph for a long run of jumps.
_RAISES_PER_NODE = 2
_LEAST_TRAIL = 200_000


class ProblemData:
    """Laid out once for an instance, and never changed. Each graph gets its own copy of the parts that it writes."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.recipes = Recipes(instance)
        self.events = Events(instance, self.recipes)
        self.floors, self.limits = time_windows(instance, self.events)
        self.batches = self._lay_out_batches()
        self.stays = self._lay_out_stays()
        self.vessels = np.full(len(instance.units) + len(instance.tanks), NONE, records.VESSEL)
        self.vessels["price"] = 0
        self.changeovers = lay_out_changeovers(instance, self.vessels)
        lay_out_openings(instance, self.vessels)
        self.calendars, self.windows = lay_out_calendars(instance, self.vessels)
        self._nodes = self._lay_out_nodes()

    @classmethod
    def of(cls, instance: Instance) -> "ProblemData":
        """The data that all searches and all work on this instance share."""
        return instance.derived(cls)

    def empty_graph(self) -> Graph:
        """A graph in which no batch is placed."""
        problem = self.instance.problem
        nodes = len(self._nodes)
        arcs = int(self.recipes.sizes["arcs"][self.batches["recipe"]].sum())
        state = np.zeros(1, graph.STATE)
        state["products"] = len(problem.products)
        state["cursor"] = state["most_jumps"] = FOREVER
        state["swaps"] = problem.swaps
        state["no_overtaking"] = not problem.overtaking
        state["single_campaigns"] = single_campaigns = problem.campaigns == "single"
        return Graph(
            state=state,
            nodes=_copy(self._nodes),
            arcs=np.zeros(arcs, records.ARC),
            edges=np.zeros(2 * arcs, graph.EDGE),
            stays=_copy(self.stays),
            batches=_copy(self.batches),
            vessels=self.vessels.copy(),
            calendars=self.calendars.copy(),
            campaign_sizes=np.zeros(len(self.vessels) * len(problem.products) * single_campaigns, np.int32),
            steps=self.recipes.steps,
            links=self.recipes.links,
            changeovers=self.changeovers,
            windows=self.windows,
            order=np.zeros(nodes, np.int32),
            pending=np.zeros(nodes, np.uint8),
            queue=np.zeros(nodes + 1, np.int32),
            visits=np.zeros(nodes, graph.VISIT),
            trail=np.empty(_LEAST_TRAIL + _RAISES_PER_NODE * nodes, graph.RAISE),
        )

    def timetable(self, times: Ints, vessels: Ints, lengths: Ints, ranks: Ints) -> Timetable:
        """The timetable with these times by event, and by stay these vessels, lengths and ranks within the vessel."""
        events = self.events
        stored = events.storable & (vessels[events.tank_stay] != NONE)
        return Timetable(
            unit=vessels[events.unit_stay].astype(np.int64),
            start=times[events.starts],
            end=times[events.processing] + lengths[events.unit_stay],
            release=times[events.releases],
            tank=np.where(stored, vessels[events.tank_stay] - len(self.instance.units), NONE).astype(np.int64),
            tank_start=times[events.tank_starts] * stored,
            tank_release=times[events.tank_releases] * stored,
            tank_rank=ranks[events.tank_stay].astype(np.int64),
            feed_starts={link: int(times[events.feed(*link)]) for link in events.ordered_feeds()},
        )

    def _lay_out_batches(self) -> Records:
        instance = self.instance
        batches = dated_batches(instance)
        sizes = self.recipes.sizes[batches["recipe"]]
        batches["first_stay"] = self.events.first_stays
        batches["last_stay"] = self.events.first_stays + sizes["stays"]
        batches["first_node"] = EVENT * self.events.firsts
        batches["finish"] = EVENT * self.events.finishes
        batches["next_arc"] = np.cumsum(sizes["arcs"]) - sizes["arcs"]
        batch = instance.operations.batch
        batches["started"][batch[list(instance.kept)]] = True
        batches["started"] |= batches["recipe"] != batches["product"]
        released = [operation for operation, kept in instance.kept.items() if kept.release is not None]
        batches["movable"] = np.bincount(batch[released], minlength=len(batches)) < np.bincount(batch)
        return batches

    def _lay_out_stays(self) -> Records:
        events = self.events
        stays = np.full(len(events.steps), NONE, records.STAY)
        stays["step"] = events.steps
        stays["batch"] = events.stay_batch
        stays["product"] = self.batches["product"][events.stay_batch]
        stays["enter"] = EVENT * events.entries
        kept = kept_stays(self.instance, events)
        indices = [each.stay for each in kept]
        stays["kept_vessel"][indices] = [each.vessel for each in kept]
        stays["kept_rank"][indices] = range(len(kept))
        stays["past"][indices] = [each.past for each in kept]
        stays["floor"] = self.floors[events.entries]
        return stays

    def _lay_out_nodes(self) -> Records:
        nodes = np.full(EVENT * len(self.events), NONE, graph.NODE)
        nodes["queued"] = False
        nodes["gap"] = 0
        nodes["floor"][::EVENT] = self.floors
        nodes["limit"][::EVENT] = self.limits
        nodes["floor"][MIRROR::EVENT] = LONG_AGO
        nodes["limit"][MIRROR::EVENT] = FOREVER
        nodes["finishes"][self.batches["finish"]] = np.arange(len(self.batches))
        return nodes


def _copy(array: Records) -> Records:
    """NumPy copies records field by field, and bytes at once."""
    return array.view(np.uint8).copy().view(array.dtype)

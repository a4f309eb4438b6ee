"""The builder from Python: making one, and the schedule of a whole priority list."""

import numpy as np

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records, kernel
from batchwright.model.instance import Instance, Ints
from batchwright.timing import ROUTE_BITS, routing
from batchwright.timing.builder import Builder, append
from batchwright.timing.decisions import Decisions
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import ARC, BATCH, EVENT, FOREVER, NONE, PLACING, STAY
from batchwright.timing.routing import Routing, slot_of

# One position of a priority list.
ENTRY = record(ticks="route", indices="batch product")

# The cache has at least this many slots for each batch, within these limits on its slots and on its legs in all.
_SLOTS_PER_BATCH = 8
_LEAST_SLOTS = 1024
_MOST_LEGS = 2**17


def _route_fields(instance: Instance) -> Records:
    """By step, its bits in a route."""
    recipes = ProblemData.of(instance).recipes
    steps = recipes.steps
    choices = np.where(steps["is_tank"], 2, steps["last_option"] - steps["first_option"])
    bits = np.ceil(np.log2(choices)).astype(np.int64)
    sizes = recipes.sizes[instance.ordered_recipes]
    before = np.cumsum(bits) - bits
    fields = np.zeros(len(steps), routing.FIELD)
    fields["shift"] = before - before[sizes["first_step"]].repeat(sizes["stays"])
    fields["mask"] = (1 << bits) - 1
    assert (fields["shift"] + bits).max() <= ROUTE_BITS
    return fields


def new_builder(instance: Instance) -> Builder:
    """A builder with an empty cache."""
    data = ProblemData.of(instance)
    recipes = data.recipes
    stays, nodes, arcs = (int(recipes.sizes[name].max()) for name in ("stays", "nodes", "arcs"))
    # Beyond the rules' own arcs, a stay may have one for its unit's earlier use or for its tank.
    arcs += stays
    wanted = min(max(_LEAST_SLOTS, _SLOTS_PER_BATCH * instance.batch_count), _MOST_LEGS // stays)
    slots = 1 << (wanted - 1).bit_length()
    cache = Routing(
        # Only a batch that has begun has a recipe other than its product's, and no list holds one.
        sizes=recipes.sizes[: len(instance.products)],
        fields=_route_fields(instance),
        steps=recipes.steps,
        links=recipes.links,
        options=recipes.options,
        vessels=data.vessels,
        changeovers=data.changeovers,
        table=np.full(4 * slots, NONE, np.int32),
        filled=np.zeros(1, np.int64),
        layouts=np.zeros(slots, routing.LAYOUT),
        legs=np.zeros((slots, stays), routing.LEG),
        leg_arcs=np.zeros((slots, arcs), routing.LEG_ARC),
        batch=np.zeros(1, BATCH),
        stays=np.full(stays, NONE, STAY),
        arcs=np.zeros(arcs, ARC),
        marks=np.zeros(nodes, np.int64),
        swaps=instance.problem.swaps,
    )
    return Builder(cache, data.calendars.copy(), data.windows, np.zeros(nodes, np.int64), np.zeros(stays, np.int64))


def empty_occupancy(instance: Instance) -> Ints:
    """That of the plant at its opening."""
    vessels = ProblemData.of(instance).vessels
    return np.concatenate([vessels["emptied"], vessels["last_product"], [0]])


def built(instance: Instance, builder: Builder, entries: Records, opening: Ints) -> Decisions | None:
    """The list's batches, placed and timed from this occupancy on; or None if one of them has no times."""
    data = ProblemData.of(instance)
    placings = np.zeros(len(data.stays), PLACING)
    placings["vessel"] = placings["in_place"] = NONE
    times = np.zeros(len(data.events), np.int64)
    if not _build(builder, entries, data.batches, instance.now, opening.copy(), placings, times):
        return None
    positions = np.full(len(data.batches), NONE)
    positions[entries["batch"]] = np.arange(len(entries))
    sequence = np.argsort(positions[data.events.stay_batch], kind="stable")
    return Decisions(positions != NONE, placings, sequence[placings["vessel"][sequence] != NONE], times)


@kernel
def _build(
    builder: Builder, entries: Records, batches: Records, now: int, occupancy: Ints, placings: Records, times: Ints
) -> bool:
    for entry in entries:
        batch = batches[entry.batch]
        if append(builder, occupancy, entry.product, entry.route, max(now, batch.release)) == FOREVER:
            return False
        legs = builder.routing.legs[slot_of(builder.routing, entry.product, entry.route)]
        for index in range(batch.last_stay - batch.first_stay):
            placing = placings[batch.first_stay + index]
            placing.vessel = builder.vessels[index]
            placing.time = legs[index].time
            placing.feed_order = legs[index].feed_order
            placing.in_place = NONE if legs[index].in_place == NONE else batch.first_stay + legs[index].in_place
        for node in range(batch.first_node, batch.finish + EVENT, EVENT):
            times[node // EVENT] = builder.times[node - batch.first_node]
    return True

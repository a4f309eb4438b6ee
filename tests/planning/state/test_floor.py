import pytest

from tests.support.floor import Floor, seeded_plant
from tests.support.office import Office


@pytest.mark.parametrize("seed", range(6))
def test_every_reschedule_of_an_imperfect_floor_can_be_carried_out(seed):
    plant = seeded_plant(seed)
    floor = Floor(plant, Office(plant, method="local-search", work_limit=0.02), seed)
    floor.run(weeks=2)
    assert floor.counts["vessels checked"] > 40


def test_the_simulator_notices_a_lost_wash():
    class Forgetful(Office):
        def revise(self, *arguments, **options):
            problem = super().revise(*arguments, **options)
            for vessel in problem["units"] + problem["tanks"]:
                vessel.pop("last_product", None)
            return problem

    plant = seeded_plant(0)
    with pytest.raises(AssertionError, match="the wash takes"):
        Floor(plant, Forgetful(plant, method="local-search", work_limit=0.02), seed=0).run(weeks=8)

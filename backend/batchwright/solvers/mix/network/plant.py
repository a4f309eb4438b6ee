"""What every search of one network starts from."""

from collections.abc import Sequence
from functools import cached_property

from batchwright.model.instance.network import Network, NetworkSchedule, SizedBatch
from batchwright.solvers.mix.network.demands import Need, needs
from batchwright.solvers.mix.network.polishing import longest_batch, polished
from batchwright.solvers.mix.network.reach import reaches
from batchwright.solvers.mix.network.record import Draft, Record, written
from batchwright.solvers.mix.network.steps import exact_step
from batchwright.solvers.run import Run


class Plant:
    """A network with what is known of it before any search, and the record that all searches share."""

    def __init__(self, network: Network, run: Run[NetworkSchedule]) -> None:
        self.network = network
        self.record = Record(run)
        self.reaches = reaches(network)
        self.exact_step = exact_step(network)
        self.longest = longest_batch(network, self.reaches)
        usable = [task for task, reach in zip(network.tasks, self.reaches, strict=True) if reach.most]
        self.shortest = min((task.shortest for task in usable), default=network.horizon)
        self._run = run

    @cached_property
    def needs(self) -> list[Need]:
        """The least counts of batches that the demands imply."""
        return needs(self.network, self.reaches, self._run.part(seconds=self._run.seconds_left / 10))

    def settled(
        self, drafts: Sequence[Draft | SizedBatch], *, exact: bool, run: Run[NetworkSchedule] | None = None
    ) -> NetworkSchedule | None:
        """A model's solution as a schedule. Unless the model was `exact`, an LP first corrects its sizes and times."""
        schedule = written(self.network, drafts) if exact else None
        return schedule or polished(self.network, self.reaches, drafts, run or self._run)

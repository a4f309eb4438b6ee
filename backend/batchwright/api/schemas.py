"""The bodies of requests and responses, apart from the documents of the model."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, TypeVar
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from batchwright.model.fields import Document, Name, Number, TimeUnit, ZoneText, absent
from batchwright.model.recipes import Changeover, Product, Tank, Unit
from batchwright.model.result import Status
from batchwright.store.documents import MixPlan, RecipePlan
from batchwright.store.roles import Role
from batchwright.store.tables import JobState

T = TypeVar("T")
Kind = Literal["recipes", "mix"]
Password = Annotated[str, Field(strict=True, max_length=1000)]
NewPassword = Annotated[Password, Field(min_length=8)]
if TYPE_CHECKING:
    PlanDocument = Document
else:
    PlanDocument = RecipePlan | MixPlan


class Schema(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Page(Schema, Generic[T]):
    items: list[T]
    total: int


class Credentials(Document):
    name: Name
    password: Password


class PasswordChange(Document):
    password: Password
    new_password: NewPassword


class SetupRequest(Document):
    token: Name
    name: Name
    password: NewPassword


class SetupStatus(Schema):
    administrator_exists: bool


class Identity(Schema):
    name: str
    role: Role


class Health(Schema):
    alive: bool


class Readiness(Schema):
    database: bool
    broker: bool
    worker: bool
    disk: Literal[False] | None = Field(None, exclude_if=absent, description="Given only while the disk is full.")


class PlantSettings(Document):
    """`time_unit` is the unit of every time in the plant and its plans. Changing it converts nothing."""

    name: Name
    time_unit: TimeUnit = "h"
    time_zone: ZoneText | None = Field(None, exclude_if=absent)


class Stored(Schema):
    id: UUID
    version: int
    created_at: datetime


class StoredPlant(Stored):
    document: PlantSettings
    origin_plant_id: UUID | None = Field(description="For a scenario, the plant that it was copied from.")
    origin_plan_id: UUID | None


class StoredPart(Stored):
    position: int


class StoredUnit(StoredPart):
    document: Unit


class StoredTank(StoredPart):
    document: Tank


class StoredChangeover(StoredPart):
    document: Changeover


class StoredRecipe(StoredPart):
    document: Product


class StoredPlan(Stored):
    plant_id: UUID
    document: PlanDocument


class ScenarioRequest(Document):
    name: Name


class Imported(Schema):
    plant: StoredPlant
    plan: StoredPlan


class Example(Schema):
    """For a mix, `products` counts its processes, and the numbers of batches and operations are the solver's choice."""

    id: str
    name: str
    kind: Kind
    credit: str | None
    units: int
    products: int
    batches: int | None
    operations: int | None


class MethodOption(Schema):
    """A key of a job's `options`. It takes one of its `choices`, or else a number, which may have to be `whole`."""

    name: str
    description: str
    default: float | str | None
    choices: list[str]
    whole: bool


class MethodFit(Schema):
    method: str
    summary: str
    refusal: str | None = Field(description="Why the method does not fit, or null if it does.")
    options: list[MethodOption] = []


class Progress(Schema):
    state: JobState
    status: Status
    objective: Number | None
    bound: Number | None


class Job(Progress):
    id: UUID
    name: str
    label: str | None
    kind: Kind
    plant_id: UUID | None
    plan_id: UUID | None
    parent_id: UUID | None = Field(description="The job that this one edits, reschedules or retries.")
    baseline_id: UUID | None = Field(description="For a scenario: the job without the change, which it starts from.")
    method: str = Field(description="`manual` for a schedule that was edited by hand.")
    time_limit: Number
    work_limit: Number | None
    threads: int | None
    seed: int
    options: dict[str, Any]
    submitted_by: str
    priority: int
    stop_requested: bool
    attempt: int
    lost_attempts: int = Field(description="How many attempts were cut off because their worker died or froze.")
    worker: str | None
    threads_granted: int | None = Field(description="The threads that its latest attempt was given.")
    notes: list[str] = Field(description="What rescheduling had to assume or waive to keep the actual times.")
    error: str | None = Field(description="Why the job failed.")
    created_at: datetime
    started_at: datetime | None
    ended_at: datetime | None


class JobEvent(Progress):
    number: int
    seconds: float = Field(description="Since the job first started to run.")
    schedule_changed: bool = Field(description="The result has a new schedule to fetch.")

"""The settings of the service. Each is read from the environment as BATCHWRIGHT_ and its name in capitals."""

from pathlib import Path
from typing import Literal

from platformdirs import user_data_path
from pydantic import BaseModel, Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from batchwright import broker_urls
from batchwright.machine import usable_cores

_MOST_DEFAULT_SLOTS = 16
Launcher = Literal["serve", "compose", "run"]


class Limits(BaseModel):
    max_time_limit: float = Field(24 * 3600, gt=0, le=7 * 24 * 3600, description="Seconds.")
    max_threads: int = Field(64, ge=1, le=256)
    max_memory_mb: int = Field(8192, ge=1, description="What a job may add to its solving process.")
    max_queued_jobs: int = Field(1000, ge=1, description="For each user or key.")


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix="BATCHWRIGHT_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("batchwright"))
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    # Where one of these is missing, `serve` starts an embedded server.
    database_url: str | None = None
    broker_url: str | None = None
    # The address by which people reach the service, where that is not the one on which it listens.
    public_url: str | None = None
    # How many jobs a worker solves at once. With one for each core, no job waits while a core is free.
    concurrency: int = Field(default_factory=lambda: min(max(2, usable_cores()), _MOST_DEFAULT_SLOTS), ge=1, le=256)
    # Start solving processes afresh and not by forking, as on macOS, where this setting makes no difference.
    spawn: bool = False
    lease_seconds: float = Field(15, ge=1, le=3600)
    keep_events_days: float = Field(30, ge=1, le=36500)
    # What starts the parts of `batchwright run`. The advice on a fault names its commands.
    launcher: Literal["compose", "run"] = "run"
    log_format: Literal["text", "json"] | None = None

    @property
    def limits(self) -> Limits:
        return Limits(**{name: getattr(self, name) for name in Limits.model_fields})

    @field_validator("database_url")
    @classmethod
    def _is_postgresql(cls, url: str | None) -> str | None:
        if url and not url.startswith(("postgresql://", "postgres://", "postgresql+psycopg://")):
            raise ValueError("must begin with postgresql://")
        return url

    @field_validator("broker_url")
    @classmethod
    def _is_redis(cls, url: str | None) -> str | None:
        return url and broker_urls.checked(url)

"""The settings of the service. Each is read from the environment as BATCHWRIGHT_ and its name in capitals."""

from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="BATCHWRIGHT_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("batchwright"))
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    # Where one of these is missing, `serve` starts an embedded server.
    database_url: str | None = None
    broker_url: str | None = None
    # How many jobs a worker solves at once.
    concurrency: int = Field(2, ge=1, le=256)
    lease_seconds: float = Field(15, ge=1, le=3600)

    @field_validator("database_url")
    @classmethod
    def _is_postgresql(cls, url: str | None) -> str | None:
        if url and not url.startswith(("postgresql://", "postgres://", "postgresql+psycopg://")):
            raise ValueError("must begin with postgresql://")
        return url

    @field_validator("broker_url")
    @classmethod
    def _is_redis(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("must begin with redis://, rediss:// or unix://")
        return url

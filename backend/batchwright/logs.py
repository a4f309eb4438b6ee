"""The service's log: plain lines for a terminal, or a JSON object a line for a collector."""

import logging
from typing import Literal

from pythonjsonlogger.json import JsonFormatter

LogFormat = Literal["text", "json"]
logger = logging.getLogger("batchwright")


def start_logging(style: LogFormat) -> None:
    """Text shows only what needs attention. JSON also has each job's steps."""
    handler = logging.StreamHandler()
    if style == "json":
        names = {"levelname": "level", "name": "logger"}
        handler.setFormatter(
            JsonFormatter(["levelname", "name", "process", "message"], rename_fields=names, timestamp=True)
        )
        logging.captureWarnings(True)
        logger.setLevel(logging.INFO)
    logging.basicConfig(format="%(message)s", handlers=[handler])


def about_job(job_id: object) -> "logging.LoggerAdapter[logging.Logger]":
    return logging.LoggerAdapter(logger, {"job_id": str(job_id)})


def first_line(error: Exception) -> str:
    return str(error).partition("\n")[0] or type(error).__name__

"""The worker that `serve` starts."""

import sys

from batchwright.logs import start_logging
from batchwright.settings import Settings
from batchwright_worker.app import run_worker

if __name__ == "__main__":
    settings = Settings()
    start_logging(settings.log_format or "text")
    sys.exit(run_worker(settings))

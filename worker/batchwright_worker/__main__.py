"""The worker that `serve` starts."""

import sys

from batchwright.settings import Settings
from batchwright_worker.app import run_worker

if __name__ == "__main__":
    sys.exit(run_worker(Settings()))

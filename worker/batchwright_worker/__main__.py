"""`python -m batchwright_worker` runs a worker on the database and the broker in the settings."""

import logging
import os
import socket
import sys

from batchwright.settings import Settings
from batchwright_worker.app import run_worker
from batchwright_worker.warming import warm

if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    settings = Settings()
    if not (settings.database_url and settings.broker_url):
        sys.exit("A worker needs BATCHWRIGHT_DATABASE_URL and BATCHWRIGHT_BROKER_URL.")
    warm()
    sys.exit(run_worker(settings, name=f"{os.getpid()}@{socket.gethostname()}"))

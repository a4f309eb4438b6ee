"""How long `batchwright serve` takes at its first start, and `batchwright solve` as a whole process after that."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median

import httpx

from benchmarks.harness import ROOT, print_table

COMMAND = Path(sys.executable).with_name("batchwright")
SMALL_CASES = ("sanmarti-3-04", "sanmarti-case", "swap-tank", "kim-nis", "birewar-1-mixed", "swanson-1")
RUNS = 5


def first_start(environment: dict[str, str]) -> float:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    began = time.monotonic()
    command = [COMMAND, "serve", "--port", str(port)]
    with subprocess.Popen(command, env=environment, stdout=sys.stderr) as service:
        try:
            while service.poll() is None and time.monotonic() < began + 600:
                with suppress(httpx.TransportError):
                    if httpx.get(f"http://127.0.0.1:{port}/readyz", trust_env=False).is_success:
                        return time.monotonic() - began
                time.sleep(0.5)
        finally:
            service.send_signal(signal.SIGINT)
    raise SystemExit("The service did not become ready.")


def whole_process(command: list[str | Path], environment: dict[str, str]) -> float:
    def once() -> float:
        began = time.monotonic()
        subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
        return time.monotonic() - began

    return median(once() for _ in range(RUNS))


def rows(folder: str) -> Iterator[list[object]]:
    environment = os.environ | {"BATCHWRIGHT_CACHE_DIR": f"{folder}/cache", "BATCHWRIGHT_DATA_DIR": f"{folder}/data"}
    yield ["`serve`, until ready", round(first_start(environment))]
    for name in SMALL_CASES:
        yield [
            f"`solve {name}`",
            round(whole_process([COMMAND, "solve", ROOT / f"examples/{name}.json"], environment), 2),
        ]
    peer = whole_process([sys.executable, "-c", "import pyjobshop"], environment)
    yield ["Importing PyJobShop, and no more", round(peer, 2)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Work", "Seconds"], rows(scratch))

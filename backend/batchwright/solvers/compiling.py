"""Compiling kernels ahead of use, into a cache that follows their source."""

import hashlib
import importlib
import importlib.util
import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from batchwright.machine import usable_cores

logger = logging.getLogger("batchwright")


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("BATCHWRIGHT_CACHE_DIR") or user_cache_path("batchwright")) / "kernels"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        logger.warning("Cannot write to %s, so every start compiles again. Set BATCHWRIGHT_CACHE_DIR.", root)
        os.environ["BATCHWRIGHT_CACHE_DIR"] = tempfile.mkdtemp(prefix="batchwright-")
        return Path(os.environ["BATCHWRIGHT_CACHE_DIR"]) / "kernels"
    return root


@cache
def _processor() -> str:
    """Machine code is for one kind of processor, and a home folder or a volume may be shared among several."""
    from llvmlite import binding

    return f"{binding.get_host_cpu_name()} {binding.get_host_cpu_features().flatten()}"


def _kernel_sources(package: str) -> Iterator[bytes]:
    spec = importlib.util.find_spec(package)
    assert spec is not None and spec.origin is not None
    for path in [*sorted(Path(spec.origin).parent.glob("*.py")), Path(__file__).with_name("kernels.py")]:
        source = path.read_bytes()
        if b"batchwright.solvers.kernels" in source or path.name in ("warm_up.py", "kernels.py"):
            yield source


@cache
def cache_folder(package: str) -> Path:
    """Numba misses an edit to a callee in another file, so the folder's name digests all the package's kernels."""
    machine = f"{sys.version_info[:2]} {version('numba')} {_processor()}"
    digest = hashlib.sha256(b"".join([machine.encode(), *_kernel_sources(package)]))
    return _cache_root() / f"{package.rpartition('.')[2]}-{digest.hexdigest()[:16]}"


def _marker(package: str) -> Path:
    return cache_folder(package) / "compiled"


def warm_up(packages: Iterable[str]) -> None:
    """Load the packages' kernels into this process, compiling those that are not in the cache."""
    for package in packages:
        importlib.import_module(f"{package}.warm_up").warm_up()
        _marker(package).touch()


def compile_kernels(packages: Iterable[str], stop: threading.Event | None = None) -> float:
    """Fill the cache, a process a package, and return the seconds that it took: none, after the first time."""
    missing = [package for package in packages if not _marker(package).exists()]
    if not missing:
        return 0.0
    logger.warning("Compiling the search. This happens once after installing, and takes a minute or two.")
    began = time.monotonic()
    # The largest go first, a core each, so that the last ones end together.
    missing.sort(key=lambda package: sum(map(len, _kernel_sources(package))))
    running: list[subprocess.Popen[bytes]] = []
    try:
        while (missing or running) and not (stop and stop.is_set()):
            while missing and len(running) < usable_cores():
                # In a session of its own, so that Ctrl-C reaches only this process, which then ends it.
                command = [sys.executable, "-c", _COMPILE, missing.pop()]
                running.append(subprocess.Popen(command, start_new_session=True))
            time.sleep(0.05)
            running = [compiler for compiler in running if compiler.poll() is None]
    finally:
        for compiler in running:
            compiler.kill()
            compiler.wait()
    return time.monotonic() - began


_COMPILE = f"import sys, {__name__} as compiling; compiling.warm_up(sys.argv[1:])"

"""Compiling kernels ahead of use, into a cache that follows their source."""

import hashlib
import importlib
import logging
import os
import re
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

_SOURCE_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (batchwright[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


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


@cache
def _kernel_sources(package: str) -> dict[Path, bytes]:
    """The package's kernels, and every module of ours that a kernel imports, however indirectly."""
    folder = _file_of(package).parent
    unread = [path for path in folder.glob("*.py") if path.name == "warm_up.py" or _has_kernels(path.read_bytes())]
    sources: dict[Path, bytes] = {}
    while unread:
        path = unread.pop()
        if path not in sources:
            sources[path] = path.read_bytes()
            if _has_kernels(sources[path]):
                unread += _imported_files(sources[path])
    return dict(sorted(sources.items()))


def _has_kernels(source: bytes) -> bool:
    return b"from batchwright.compiled.kernels import" in source


def _imported_files(source: bytes) -> Iterator[Path]:
    for module, names in _IMPORT.findall(source.decode()):
        yield _file_of(module)
        submodules = (_file_of(f"{module}.{name}") for name in re.findall(r"\w+", names))
        yield from filter(Path.exists, submodules)


def _file_of(module: str) -> Path:
    path = _SOURCE_ROOT.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def cache_folder(package: str) -> Path:
    """Numba misses an edit to a callee in another file, so the folder's name digests all that the kernels can call."""
    machine = f"{sys.version_info[:2]} {version('numba')} {_processor()}"
    digest = hashlib.sha256(b"".join([machine.encode(), *_kernel_sources(package).values()]))
    return _cache_root() / f"{package.rpartition('.')[2]}-{digest.hexdigest()[:16]}"


def _marker(package: str) -> Path:
    return cache_folder(package) / "compiled"


def warm_up(packages: Iterable[str]) -> None:
    """Load the packages' kernels into this process, compiling those that are not in the cache."""
    for package in packages:
        _warm_up(package)


@cache
def _warm_up(package: str) -> None:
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
    missing.sort(key=lambda package: sum(map(len, _kernel_sources(package).values())))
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


# Numba makes millions of small objects, and the process ends soon, so collecting them would only cost time.
_COMPILE = f"import gc, sys, {__name__} as cache; gc.disable(); cache.warm_up(sys.argv[1:])"

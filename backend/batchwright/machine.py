"""What this process may use of its machine."""

import os

# Bytes. PostgreSQL writes its log in files of 16 MB, and stops if it cannot make the next.
TOO_LITTLE_ROOM = 48 * 2**20


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

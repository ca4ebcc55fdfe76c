"""Runs a command, and prints its exit status, wall and CPU seconds and peak memory, which Node cannot ask of a child."""

import json
import os
import sys
import time

silence = [(os.POSIX_SPAWN_OPEN, descriptor, os.devnull, os.O_WRONLY, 0) for descriptor in (1, 2)]
start = time.perf_counter()
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=silence)
_, status, usage = os.wait4(child, 0)
wall = time.perf_counter() - start
units_in_a_mebibyte = 2**20 if sys.platform == "darwin" else 2**10
measured = {
    "status": os.waitstatus_to_exitcode(status),
    "wall": wall,
    "cpu": usage.ru_utime + usage.ru_stime,
    "memory": usage.ru_maxrss / units_in_a_mebibyte,
}
print(json.dumps(measured))

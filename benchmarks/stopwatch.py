"""Run a command; write its exit status, wall time, CPU time and peak memory to a file.

A child's peak memory starts from that of its parent, so the parent has to be this small.
"""

import os
import sys
import time

if __name__ == "__main__":
    report, *command = sys.argv[1:]
    started_s = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    wall_s = time.perf_counter() - started_s
    peak_mb = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    with open(report, "w") as file:  # noqa: PTH123
        cpu_s = usage.ru_utime + usage.ru_stime
        print(os.waitstatus_to_exitcode(status), wall_s, cpu_s, peak_mb, file=file)

"""The time, and the peaks of memory and of processes, of the tests. Its arguments go to `run.py test`."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil


def main():
    started, tests = time.monotonic(), subprocess.Popen([sys.executable, "run.py", "test", *sys.argv[1:]])
    memory = count = 0
    while tests.poll() is None:
        with suppress(psutil.Error):
            processes = psutil.Process().children(recursive=True)
            count = max(count, len(processes))
            memory = max(memory, sum(process.memory_info().rss for process in processes))
        time.sleep(1)
    print(f"{time.monotonic() - started:.0f} s; at the peak {memory / 1e6:,.0f} MB and {count} processes")
    return tests.returncode


if __name__ == "__main__":
    sys.exit(main())

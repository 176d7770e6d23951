"""Classes of 30 on the Fats page, one after another, after one user who has the server alone.

Each user blends three built-in fats, and changes the blend every 10 s. The later classes show whether the server's
memory levels off once it holds as many closed sessions as it may. It runs on loopback and stops by itself.
"""

import argparse
import asyncio
import random
from time import monotonic

import numpy as np

from benchmarks.servers import app_server, megabytes, wait_until_warm, with_peak
from benchmarks.users import User
from tpc_core.library.fats import LIBRARY

USERS, EVERY = 30, 10


async def student(url, seed, end, every=EVERY):
    """The seconds that the opening took, and then each change."""
    chance, waits, drawn = random.Random(seed), [], None
    fats = ",".join(chance.sample(sorted(LIBRARY), 3))
    await asyncio.sleep(chance.uniform(0, every))
    async with User.connected(url, "Fats") as user:
        while True:
            waits.append(await user.follow(f"fats={fats}&parts={chance.uniform(5, 95):.2f},30,40"))
            assert user.plots and user.plots != drawn
            drawn, pause = user.plots, max(0, every - waits[-1])
            if monotonic() + pause > end:
                return waits
            await asyncio.sleep(pause)


async def lessons(url, server, classes, seconds):
    alone = np.median([np.median(await student(url, -seed, monotonic() + 2, every=0)) for seed in range(1, 6)])
    for first in range(0, classes * USERS, USERS):
        students = (student(url, seed, monotonic() + seconds) for seed in range(first, first + USERS))
        peak, waits = await with_peak(server, *students)
        most = np.quantile(np.concatenate(waits), 0.95)
        print(f"95 % within {most:.2f} s, {most / alone:.1f} times the median of one user alone. ", end="")
        print(f"Peak {peak:.0f} MB, and {megabytes(server):.0f} MB at the end.", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of each class")
    parser.add_argument("--classes", type=int, default=7)
    asked = parser.parse_args()
    with app_server() as (url, server):
        wait_until_warm(server)
        asyncio.run(lessons(url, server, asked.classes, asked.seconds))

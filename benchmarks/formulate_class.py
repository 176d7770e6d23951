"""30 users open Formulate at the same moment, half a minute after the server starts, in the release and today.

It runs on loopback and stops by itself.
"""

import asyncio
import time

import numpy as np

from benchmarks.servers import megabytes, server_of, trees
from benchmarks.users import User

USERS, HEAD_START = 30, 30


async def opening(url):
    async with User.connected(url, "Formulate") as user:
        seconds = await user.follow("")
        assert user.plots
        return seconds


async def lesson(url):
    return await asyncio.gather(*(opening(url) for _ in range(USERS)))


if __name__ == "__main__":
    with trees() as both:
        for name, tree in both.items():
            with server_of(tree) as (url, server):
                time.sleep(HEAD_START)
                waits = asyncio.run(lesson(url))
                print(f"{name}: 95 % within {np.quantile(waits, 0.95):.2f} s, with {megabytes(server):.0f} MB.")

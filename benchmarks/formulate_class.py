"""Classes of 30 open Formulate at the same moment. Then they all search at once, each with a margin of their own.

With --heavy, each interesterifies eight fats of their own choice, which is the largest job that the page allows.
It runs on loopback and stops by itself.
"""

import argparse
import asyncio
import random
from time import monotonic

import numpy as np

from benchmarks.servers import app_server, wait_until_warm, with_peak
from benchmarks.users import User
from tpc_core.ui.fats.job import MARGIN

USERS = 30


async def student(url, margin, everyone, is_heavy):
    """The seconds that the opening took, and the search."""
    async with User.connected(url, "Formulate") as user:
        opening = await user.follow("")
        await everyone.wait()
        user.values[MARGIN] = f"{margin / 1000:.5f}"
        if is_heavy:
            others = [name for name in user.widgets["Choose fats"][0].options if name != "sunflower oil"]
            chosen = ["sunflower oil", *random.Random(margin).sample(others, 7)]
            user.values |= {"Choose fats": {"data": chosen}, "Interesterify the blend": True}
        await user.run()
        user.values.clear()
        started = monotonic()
        assert b"Recipe 1" in await user.run(press="Find recipes")
        return opening, monotonic() - started


async def lessons(url, server, classes, is_heavy):
    alone = np.median([await student(url, margin, asyncio.Barrier(1), is_heavy) for margin in range(40, 50, 2)], axis=0)
    for _ in range(classes):
        everyone = asyncio.Barrier(USERS)
        peak, waits = await with_peak(
            server, *(student(url, margin, everyone, is_heavy) for margin in np.linspace(40, 50, USERS))
        )
        for what, most, least in zip(("openings", "searches"), np.quantile(waits, 0.95, axis=0), alone, strict=True):
            print(f"95 % of {what} within {most:.1f} s, {most / least:.0f} times one user alone. ", end="")
        print(f"Peak {peak:.0f} MB.", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--classes", type=int, default=7)
    parser.add_argument("--heavy", action="store_true")
    asked = parser.parse_args()
    with app_server() as (url, server):
        wait_until_warm(server)
        asyncio.run(lessons(url, server, asked.classes, asked.heavy))

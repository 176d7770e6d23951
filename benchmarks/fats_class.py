"""The Fats page on one `tpc serve` on loopback: two classes of 30 who each change a blend every 10 s, then one user.

Each user blends three fats drawn from the whole library, so the first class has the server work out all of them.
It stops by itself.
"""

import asyncio
import random
import sys
from time import monotonic

import numpy as np
import psutil

from benchmarks.users import User, peak_memory
from tests.harness import serving
from tpc_core.library.fats import LIBRARY

USERS, EVERY, SECONDS = 30, 10, 90


async def with_blend(url, chance):
    """A user who has three built-in fats on the screen, and the seconds that it took to open them."""
    started = monotonic()
    user = await User.join(url, "Fats", f"fats={','.join(chance.sample(list(LIBRARY), 3))}&parts=30,30,40")
    return user, monotonic() - started


async def change(user, chance):
    label = next(label for label in user.widgets if label.startswith("Parts of"))
    user.values[label] = parts = round(chance.uniform(5, 95), 2)
    started = monotonic()
    assert b"blend" in await user.run() and f"parts={parts:g}" in user.query
    return monotonic() - started


async def alone(url):
    chance, changes, reruns = random.Random(1), [], []
    for _ in range(20):
        user, _ = await with_blend(url, chance)
        changes.append(await change(user, chance))
        started = monotonic()
        await user.run()
        reruns.append(monotonic() - started)
        await user.socket.close()
    median = np.median(changes)
    print(f"One user, 20 blends of three fats: median {median:.2f} s, longest {max(changes):.2f} s (target: 0.5)")
    print(f"That is {median / np.median(reruns):.1f} times a redraw with nothing changed")


async def student(url, seed, end):
    chance = random.Random(seed)
    await asyncio.sleep(chance.uniform(0, EVERY))
    user, opening = await with_blend(url, chance)
    waits = [opening]
    while monotonic() < end:
        await asyncio.sleep(max(0, EVERY - waits[-1]))
        waits.append(await change(user, chance))
    await user.socket.close()
    return waits


async def lesson(url, process, title, seeds):
    end = monotonic() + SECONDS
    peak, *waits = await asyncio.gather(peak_memory(process, end), *(student(url, seed, end) for seed in seeds))
    openings, waits = [each[0] for each in waits], np.concatenate(waits)
    print(f"{USERS} users, {title}: opening takes a median of {np.median(openings):.2f} s")
    print(f"{len(waits)} openings and changes: median {np.median(waits):.2f} s")
    print(f"95 % within {np.quantile(waits, 0.95):.2f} s (target: 2)")
    print(f"peak memory {peak:.0f} MB (target: under 600)")


def main():
    with serving([sys.executable, "-m", "tpc_core.cli"]) as (url, server):
        process = psutil.Process(server.pid)
        asyncio.run(lesson(url, process, "on a new server", range(USERS)))
        asyncio.run(lesson(url, process, "the next class", range(USERS, 2 * USERS)))
        asyncio.run(alone(url))


if __name__ == "__main__":
    main()

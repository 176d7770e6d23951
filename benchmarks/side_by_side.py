"""Long jobs on one server: how long they take side by side, and what the calculator feels.

The long job is a diagram of ratios, each time of two fats that the server has not yet drawn. It runs on loopback and
stops by itself.
"""

import argparse
import asyncio
import random
from itertools import permutations
from statistics import median
from time import monotonic

from benchmarks.classroom import Student
from benchmarks.servers import app_server, bare_server, wait_until_warm
from benchmarks.users import User
from tpc_core.library.fats import LIBRARY

OPENING_PAIR = {"palm_oil", "palm_kernel_oil"}  # the server has drawn it before anyone asks


def new_pairs():
    pairs = [pair for pair in permutations(sorted(LIBRARY), 2) if set(pair) != OPENING_PAIR]
    return iter(random.Random(0).sample(pairs, len(pairs)))


async def draw(user, pairs):
    seconds = await user.follow("view=ratios&first={}&second={}".format(*next(pairs)))
    assert user.plots
    return seconds


async def keep_drawing(user, pairs):
    while True:
        await draw(user, pairs)


async def median_pick(student, seconds):
    chance, end, waits = random.Random(0), monotonic() + seconds, []
    while monotonic() < end:
        waits.append(await student.pick(chance))
        await asyncio.sleep(chance.uniform(0.05, 0.15))
    return median(waits)


async def measure(url, pairs, rounds):
    """The mean seconds of a diagram, alone and beside another, and the median of a pick, idle and beside two."""
    student, users = await Student.join(url), [await User.join(url, "Fats") for _ in range(2)]
    alone = [await draw(users[0], pairs) for _ in range(rounds)]
    times = [await asyncio.gather(*(draw(user, pairs) for user in users)) for _ in range(rounds)]
    idle = await median_pick(student, 3 * rounds)
    drawing = [asyncio.create_task(keep_drawing(user, pairs)) for user in users]
    await asyncio.sleep(1)
    busy = await median_pick(student, 3 * rounds)
    assert all(task.cancel() for task in drawing), "The drawing ended early."
    await asyncio.gather(*(user.socket.close() for user in (student, *users)))
    return sum(alone) / rounds, sum(map(sum, times)) / (2 * rounds), idle, busy


async def first_page(url):
    async with User.connected(url) as user:
        await user.run()


def seconds_to_first_page(server):
    started = monotonic()
    with server() as (url, _):
        asyncio.run(first_page(url))
        return monotonic() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=8)
    rounds = parser.parse_args().rounds
    with app_server() as (url, server):
        wait_until_warm(server)
        alone, beside, idle, busy = asyncio.run(measure(url, new_pairs(), rounds))
    print(f"A diagram takes {alone:.2f} s, and {beside / alone:.1f} times that beside another.")
    print(f"Beside two, a pick takes {busy / idle:.2f} times its idle time of {1000 * idle:.0f} ms.")
    starts = [[seconds_to_first_page(server) for server in (app_server, bare_server)] for _ in range(5)]
    app, bare = map(median, zip(*starts, strict=True))
    print(f"From the command to the calculator: {app:.1f} s, {app / bare:.1f} times the start of a bare page.")


if __name__ == "__main__":
    main()

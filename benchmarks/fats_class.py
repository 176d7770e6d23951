"""A class of 30 on the Fats page, from half a minute after the server starts, in the release and today.

Each user blends three fats drawn from the release's library, and changes the blend every 10 s. Today's server then has
more classes, on all its fats, to show whether its memory levels off once it holds as many closed sessions as it may.
It runs on loopback and stops by itself.
"""

import argparse
import asyncio
import random
import time
from time import monotonic

import numpy as np

from benchmarks.released import released_fats
from benchmarks.servers import megabytes, peak_megabytes, server_of, trees
from benchmarks.users import User
from tpc_core.library.fats import OFFERED

EVERY, HEAD_START = 10, 30


async def student(url, library, seed, end):
    """The seconds that the opening took, and then each change."""
    chance, waits, drawn = random.Random(seed), [], None
    fats = ",".join(chance.sample(library, 3))
    await asyncio.sleep(chance.uniform(0, EVERY))
    async with User.connected(url, "Fats") as user:
        while True:
            waits.append(await user.follow(f"fats={fats}&parts={chance.uniform(5, 95):.2f},30,40"))
            assert user.plots and user.plots != drawn
            drawn, pause = user.plots, max(0, EVERY - waits[-1])
            if monotonic() + pause > end:
                return waits
            await asyncio.sleep(pause)


async def lesson(url, server, title, library, seeds, seconds):
    end = monotonic() + seconds
    students = (student(url, library, seed, end) for seed in seeds)
    peak, *waits = await asyncio.gather(peak_megabytes(server, end), *students)
    openings, waits = [each[0] for each in waits], np.concatenate(waits)
    print(
        f"{title}: {len(waits)} openings and changes by {len(seeds)} users. Median {np.median(waits):.2f} s "
        f"(openings {np.median(openings):.2f} s), 95 % within {(most := np.quantile(waits, 0.95)):.2f} s (target: 2). "
        f"Peak {peak:.0f} MB (target: 800), and {megabytes(server):.0f} MB at the end."
    )
    return most


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=60, help="of each class")
    parser.add_argument("--classes", type=int, default=7, help="on today's server")
    asked, most = parser.parse_args(), {}
    first, *later = (range(turn * asked.users, (turn + 1) * asked.users) for turn in range(asked.classes))
    with trees() as both:
        library = released_fats(both["release"])
        for name, tree in both.items():
            started = monotonic()
            with server_of(tree) as (url, server):
                time.sleep(max(0, started + HEAD_START - monotonic()))
                most[name] = asyncio.run(lesson(url, server, name, library, first, asked.seconds))
                for seeds in later if name == "today" else ():
                    asyncio.run(lesson(url, server, "today's next class", sorted(OFFERED), seeds, asked.seconds))
    print(f"Today's 95 % is {most['release'] / most['today']:.1f} times as fast as the release's.")


if __name__ == "__main__":
    main()

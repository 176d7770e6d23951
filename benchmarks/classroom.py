"""A class of 30 on one `tpc serve` on loopback, beside one user who keeps fitting and one who keeps running batches.

It stops by itself.
"""

import asyncio
import random
from time import monotonic

import numpy as np

from benchmarks.servers import app_server, megabytes, wait_until_warm, with_peak
from benchmarks.users import User
from tests.synthetic import noisy_measurements, tag_list

STUDENTS, EVERY, SECONDS, MEMORY_PICKS = 30, 5, 120, 2000
PRIVATE = "private-to-one-user"


class Student(User):
    async def pick(self, chance):
        """Changes all three acids, checks that the answer is for that TAG alone, and returns the seconds it took."""
        pickers = ("sn-1", "sn-2 (middle)", "sn-3")
        self.values = {label: chance.choice(list(self.widgets[label][0].options)) for label in pickers}
        started = monotonic()
        received = await self.run("sn-1")
        assert f"· {'/'.join(value.split()[-1] for value in self.values.values())} ·".encode() in received
        assert PRIVATE.encode() not in received
        return monotonic() - started


async def student(user, seed, end):
    chance, waits = random.Random(seed), []
    await asyncio.sleep(chance.uniform(0, EVERY))
    while monotonic() < end:
        waits.append(await user.pick(chance))
        await asyncio.sleep(max(0, EVERY - waits[-1]))
    return waits


async def heavy_user(user, label, text, press, proof, end):
    runs = 0
    while monotonic() < end:
        user.values[label] = text + "\n" * runs  # changed, so that nothing is reused
        assert proof in await user.run(press=press)
        runs += 1
    return runs


async def lesson(url, process):
    students = [await Student.join(url) for _ in range(STUDENTS)]
    fitter, batcher = await User.join(url, "Refit"), await User.join(url, "Batch")
    fitter.values["Name"] = PRIVATE
    data, rows = noisy_measurements().to_csv(index=False), tag_list(10_000).replace("lot", PRIVATE)
    idle = np.median([await students[0].pick(random.Random(seed)) for seed in range(30)])
    end = monotonic() + SECONDS
    peak, (fits, batches, *waits) = await with_peak(
        process,
        heavy_user(fitter, "Paste your measurements", data, "Fit", b"Your last fit", end),
        heavy_user(batcher, "Paste a list or a table", rows, None, b"Results for 10,000 rows", end),
        *(student(user, seed, end) for seed, user in enumerate(students)),
    )
    waits = np.concatenate(waits)
    print(f"{len(waits)} picks beside {fits} fits and {batches} batches, with no error and nobody else's data")
    print(f"95 % within {(most := np.quantile(waits, 0.95)):.2f} s, {most / idle:.1f} times a pick on an idle server")
    print(f"peak memory {peak:.0f} MB")

    chance, memory = random.Random(0), [megabytes(process)]
    for done in range(0, MEMORY_PICKS, 10):
        await asyncio.gather(*(user.pick(chance) for user in chance.sample(students, 10)))
        if (done + 10) % 500 == 0:
            memory.append(megabytes(process))
    print(f"MB every 500 of {MEMORY_PICKS} more picks: {', '.join(f'{mb:.0f}' for mb in memory)}")


def main():
    with app_server() as (url, server):
        wait_until_warm(server)
        asyncio.run(lesson(url, server))


if __name__ == "__main__":
    main()

"""Thirty users on one server, each editing a stock of their own. Bounded, and on loopback."""

import random
import re
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import median

from engine.stock.edits import ColumnEdit
from engine.workspace.contents import Workspace
from engine.workspace.samples import samples
from tests.benchmarks import Row, duration
from tests.benchmarks._clients import Client, megabytes, wait_until_idle
from tests.browser.driver import Server

USERS, EDITS_EACH, PAUSE = 30, 34, 4.0  # over 1,000 edits in all, one every 4 s or so from each
PAGES = {"reference_points": "setting.spr_target", "advice": "advice.catch"}


class User:
    def __init__(self, server, number):
        self.tag, self.luck = f"Owner{number:02d}", random.Random(number)
        heavier = ColumnEdit("at_age", "weight", 1 + number / 100, scale=True)
        stocks = [
            replace(
                edited, given={**edited.given, "name": f"{self.tag} {at}"}, edits=(), original=None
            )
            for at, stock in enumerate(samples()["simulated_pair"].stocks)
            for edited in [stock.edited(heavier)]
        ]
        page = list(PAGES)[number % len(PAGES)]
        self.client, self.key = Client(server, page, Workspace().with_stocks(stocks)), PAGES[page]

    def edit(self):
        # Clear of the assessed values, which would be no edit.
        low, high = (0.25, 0.39) if "spr" in self.key else (9000, 13000)
        typed = f"{self.luck.uniform(low, high):.5g}"
        seconds = self.client.run(self.key, string_value=typed)
        seen = self.client.seen
        assert set(re.findall(rb"Owner\d\d", seen)) == {self.tag.encode()}, (
            "another's data was shown"
        )
        assert f"to {typed}.".encode() in seen, "the edit was lost"
        assert b"annotations" in seen, "no chart was drawn"
        assert b"fault of its own" not in seen
        return seconds

    def edits(self, count, pause):
        times = []
        for _ in range(count):
            time.sleep(self.luck.uniform(0, 2 * pause))
            times.append(self.edit())
        return times


def rows():
    with Server(warm_up=True) as server, ThreadPoolExecutor(USERS) as pool:
        wait_until_idle(server)
        users = [User(server, number) for number in range(USERS)]

        def everyone(count, pause):
            return [
                t for times in pool.map(lambda user: user.edits(count, pause), users) for t in times
            ]

        alone = median(seconds for user in users[:2] for seconds in user.edits(20, 0.05))
        times = everyone(EDITS_EACH // 2, PAUSE)
        halfway = megabytes(server)
        times += everyone(EDITS_EACH // 2, PAUSE)
        crowded, end = median(times), megabytes(server)
        at_once = median(everyone(1, 0))
        for user in users:
            user.client.socket.close()
    lone = f"{duration(alone)}, a lone user"
    work = f"median answer to {len(times):,} edits by {USERS} users, each every {PAUSE:g} s or so"
    yield Row(
        work, duration(crowded), lone, f"{crowded / alone:.1f}x", "within 3x", crowded <= 3 * alone
    )
    yield Row(
        "the same, all in the same instant",
        duration(at_once),
        lone,
        f"{at_once / alone:.1f}x",
        "none",
        True,
    )
    yield Row(
        f"server memory with {USERS} users", f"{end:.0f} MB", "", "", "under 600 MB", end < 600
    )
    growth = f"{halfway:.0f} MB after the first half"
    yield Row(
        "the same, over those edits",
        f"{end:.0f} MB",
        growth,
        f"{end / halfway:.2f}x",
        "level (1.05x)",
        end < 1.05 * halfway,
    )

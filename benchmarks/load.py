"""A classroom on one server, driven by Locust on loopback: `python -m benchmarks.load [PART…]`."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

from benchmarks._measure import report
from tests import servers
from tests.browser.tab import Tab

CLASS = 60
CLASS_SECONDS = 25
SOAK_SECONDS = 600
_KINDS = {"Page": "/timing", "Outbreak": "/outbreak", "Api": "API"}


def _dashboard():
    return servers.dashboard(EPIDASH_WORKERS="2")


def _by_kind(url, users, seconds, **environment):
    """For each kind of student, a third of the class: the moves made, those that failed, and their p95 in ms."""
    with tempfile.TemporaryDirectory() as folder:
        options = f"--headless -u {users} -r {users} -t {seconds} --only-summary --csv {folder}/out -H {url}"
        script = Path(__file__).with_name("locustfile.py")
        command = [sys.executable, "-m", "locust", "-f", script, *options.split()]
        subprocess.run(command, capture_output=True, cwd=servers.ROOT, env=os.environ | environment)
        with Path(folder, "out_stats.csv").open() as file:
            rows = {row["Name"]: row for row in csv.DictReader(file)}
    return {
        label: (int(rows[kind]["Request Count"]), int(rows[kind]["Failure Count"]), float(rows[kind]["95%"]))
        for kind, label in _KINDS.items()
    }


def _together(kinds):
    """All moves, all failures, and the worst p95."""
    moves, failed, p95 = zip(*kinds.values(), strict=True)
    return sum(moves), sum(failed), max(p95)


def _locust(url, users, seconds, **environment):
    return _together(_by_kind(url, users, seconds, **environment))


def classroom():
    met = []
    with _dashboard() as server:
        for connections, environment in (("kept", {}), ("new", {"NEW_CONNECTIONS": "1"})):
            psutil.cpu_times_percent()
            kinds = _by_kind(server.url, CLASS, CLASS_SECONDS, **environment)
            stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
            moves, failed, p95 = _together(kinds)
            each = ", ".join(f"{label} {figures[2]:.0f} ms" for label, figures in kinds.items())
            found = f"p95 {each}; {failed} errors in {moves} moves, {stolen:.0f}% of CPU time taken by the host"
            what = f"{CLASS} students on {connections} connections"
            met.append(report(what, found, "150 ms, no error", p95 <= 150 and not failed))
    return all(met)


def limits():
    """These have no target."""
    with _dashboard() as server:
        print(
            f"       {CLASS} students at the same instant: p95 {_locust(server.url, CLASS, 10, IN_STEP='1')[2]:.0f} ms"
        )
        for users in range(CLASS + 30, 601, 30):
            _, failed, p95 = _locust(server.url, users, 10)
            print(f"       {users} students: p95 {p95:.0f} ms, {failed} errors", flush=True)
            if p95 > 500:
                break
    return True


def soak():
    with _dashboard() as server, ThreadPoolExecutor() as pool:
        load = pool.submit(_locust, server.url, CLASS, SOAK_SECONDS)
        sizes = []
        for _ in range(10):
            time.sleep(SOAK_SECONDS / 10)
            sizes.append(max(worker.memory_info().rss for worker in psutil.Process(server.pid).children()) / 1e6)
        moves, failed, _ = load.result()
    found = f"{', '.join(f'{size:.0f}' for size in sizes)} MB by minute; {failed} errors in {moves} moves"
    level = sizes[-1] < 1.03 * sizes[4]
    return report("soak, largest worker", found, "level, under 400 MB", level and max(sizes) < 400 and not failed)


def killed_worker():
    with _dashboard() as server, ThreadPoolExecutor() as pool:
        load = pool.submit(_locust, server.url, CLASS, 20)
        time.sleep(10)
        psutil.Process(server.pid).children()[0].kill()
        moves, failed, p95 = load.result()
        workers = len(psutil.Process(server.pid).children())
    found = f"{failed} of {moves} moves failed, p95 {p95:.0f} ms, {workers} workers afterwards"
    met = failed <= CLASS and workers == 2
    return report("worker killed under load", found, "only requests in flight: at most one a student", met)


def first_visit():
    with _dashboard():
        pass  # Fills the kernel cache.
    start = time.perf_counter()
    with _dashboard() as server:
        ready = time.perf_counter() - start
        with servers.chromium() as browser:
            page = Tab(browser, server.url).open("timing").settle("course").page
            size = page.evaluate("performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)")
    return all(
        [
            report("warm start to healthy", f"{ready:.1f} s", "5 s", ready <= 5),
            report("first visit, to the first plot", f"{size / 1e6:.2f} MB", "2.5 MB", size < 2.5e6),
        ]
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (first_visit, classroom, limits, killed_worker, soak)}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    raise SystemExit(not all(results))

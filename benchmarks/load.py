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

CLASS = 30
SOAK_SECONDS = 600


def _dashboard():
    return servers.dashboard(EPIDASH_WORKERS="2")


def _locust(url, kind, users, seconds, **environment):
    """The moves made, those that failed, and their p95 in ms."""
    with tempfile.TemporaryDirectory() as folder:
        options = f"--headless -u {users} -r {users} -t {seconds} --only-summary --csv {folder}/out -H {url} {kind}"
        script = Path(__file__).with_name("locustfile.py")
        command = [sys.executable, "-m", "locust", "-f", script, *options.split()]
        subprocess.run(command, capture_output=True, env=os.environ | environment)
        with Path(folder, "out_stats.csv").open() as file:
            row = next(row for row in csv.DictReader(file) if row["Name"] == "move")
    return int(row["Request Count"]), int(row["Failure Count"]), float(row["95%"])


def classroom():
    met = []
    with _dashboard() as server:
        for kind in ("Page", "Api"):
            psutil.cpu_times_percent()
            moves, failed, p95 = _locust(server.url, kind, CLASS, 30)
            stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
            found = f"p95 {p95:.0f} ms, {failed} errors in {moves} moves, {stolen:.0f}% of CPU time taken by the host"
            met.append(report(f"{CLASS} students, {kind}", found, "150 ms, no error", p95 <= 150 and not failed))
            print(f"       all at the same instant: p95 {_locust(server.url, kind, CLASS, 10, IN_STEP='1')[2]:.0f} ms")
            for users in range(60, 401, 20):
                _, failed, p95 = _locust(server.url, kind, users, 10)
                print(f"       {users} students: p95 {p95:.0f} ms, {failed} errors", flush=True)
                if p95 > 500:
                    break
    return all(met)


def soak():
    with _dashboard() as server, ThreadPoolExecutor() as pool:
        loads = [pool.submit(_locust, server.url, kind, CLASS // 2, SOAK_SECONDS) for kind in ("Page", "Api")]
        sizes = []
        for _ in range(10):
            time.sleep(SOAK_SECONDS / 10)
            sizes.append(max(worker.memory_info().rss for worker in psutil.Process(server.pid).children()) / 1e6)
        moves, failed, _ = map(sum, zip(*(load.result() for load in loads), strict=True))
    found = f"{', '.join(f'{size:.0f}' for size in sizes)} MB by minute; {failed} errors in {moves} moves"
    level = sizes[-1] < 1.03 * sizes[4]
    return report("soak, largest worker", found, "level, under 400 MB", level and max(sizes) < 400 and not failed)


def killed_worker():
    with _dashboard() as server, ThreadPoolExecutor() as pool:
        load = pool.submit(_locust, server.url, "Page", CLASS, 20)
        time.sleep(10)
        psutil.Process(server.pid).children()[0].kill()
        moves, failed, p95 = load.result()
        workers = len(psutil.Process(server.pid).children())
    found = f"{failed} of {moves} moves failed, p95 {p95:.0f} ms, {workers} workers afterwards"
    return report("worker killed under load", found, "at most its 8 requests in flight", failed <= 8 and workers == 2)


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
    parts = {part.__name__: part for part in (first_visit, classroom, killed_worker, soak)}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    raise SystemExit(not all(results))

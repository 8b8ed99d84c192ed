"""Public data for tests: the real files where they are at hand, and made-up ones in their layouts."""

import datetime as dt
import threading
from contextlib import contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from epidash.analyses.fit.example import example
from epidash.cases import sources

SHARED = Path(__file__).parents[3] / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="The real files are not in ../shared/data.")


def made_up():
    """Each source's file, by name. Utopia has the simulated outbreak, and Federia twice that in two provinces."""
    cases = example().cases
    days = [cases.start + dt.timedelta(day) for day in range(len(cases.values))]
    totals = ",".join(f"{total:.0f}" for total in cases.values.cumsum())
    rows = [",Utopia", "Far Island,Utopia", "North,Federia", "South,Federia", ",A Ship"]
    lines = {
        sources.CASES: [
            "Province/State,Country/Region,Lat,Long," + ",".join(f"{d.month}/{d.day}/{d:%y}" for d in days),
            *(f"{row},0,0,{totals}" for row in rows),
        ],
        sources.POPULATIONS: [
            "iso3,Province_State,Country_Region,Population",
            *("UTO,Far Island,Utopia,5", "UTO,,Utopia,10000000", "FED,,Federia,20000000", ",,A Ship,"),
        ],
        sources.NEW_YORK: [
            "date_of_interest,CASE_COUNT,HOSPITALIZED_COUNT",
            *(f"{day:%m/%d/%Y},{count:.0f},2" for day, count in zip(days, cases.values, strict=True)),
        ],
        sources.ADMISSIONS: [
            "Entity,Code,Day,Weekly new hospital admissions",
            *(f"Utopia,UTO,{day},{70 + 7 * week}" for week, day in enumerate(days[6::7])),
        ],
        sources.STRINGENCY: [
            "CountryCode,CountryName,RegionCode,RegionName,CityCode,CityName,Jurisdiction,"
            + ",".join(f"{day:%d%b%Y}" for day in days),
            "UTO,Utopia,,,,,NAT_TOTAL" + ",40" * len(days),
            "USA,United States,US_NY,New York,,,STATE_TOTAL" + ",60" * len(days),
        ],
    }
    return {source.file: "\n".join([*rows, ""]).encode() for source, rows in lines.items()}


@contextmanager
def publisher(files, faults=None):
    """The sources, moved to a loopback server of `files`. `faults` says how it fails for a file's name."""
    faults = {} if faults is None else faults

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body, fault = files[self.path[1:]], faults.get(self.path[1:])
            if fault == "silent":
                return self.rfile.read()  # Until the client gives up.
            self.send_response(404 if fault == "missing" else 200)
            if fault == "cut":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            if fault in ("cut", "cut unannounced"):
                body = body[: body.rindex(b",", 0, len(body) // 2)]
            return self.wfile.write(b"<html>\nPlease log in\n</html>" if fault == "portal" else body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield tuple(
                replace(each, url=f"http://127.0.0.1:{server.server_port}/{each.file}") for each in sources.SOURCES
            )
        finally:
            server.shutdown()

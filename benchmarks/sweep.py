"""The uncached 200-point start sweep against CyRK and SciPy: 200 lockdowns to day 730 at rtol 1e-8."""

import http.client
import json

import numba
import numpy as np
from CyRK import nb_diffeq_addr, nbsolve2_ivp

from benchmarks import _scipy
from benchmarks._measure import medians, report
from epidash import service
from epidash.models.scenario import Scenario
from tests import servers

STARTS = np.linspace(1, 169, 200)
SCENARIO = Scenario.of("timing", {"days": 730})
OPTIONS = {"start": 1, "stop": 169, "points": 200}


def _rates(dy, t, y, args):
    infection = args[0] * 3 / 1.61 * (y[2] + 0.55 * y[3]) * y[0]
    dy[0] = -infection
    dy[1] = infection - 0.2 * y[1]
    dy[2] = 0.138 * 0.2 * y[1] - y[2] / 1.61
    dy[3] = 0.862 * 0.2 * y[1] - y[3] / 1.61
    dy[4] = (y[2] + y[3]) / 1.61


@numba.njit
def _cyrk_sweep(address, starts, first_state, q, atol):
    left = np.empty(len(starts))
    for index, start in enumerate(starts):
        y = first_state.copy()
        for first, last, kept in ((0.0, start, 1.0), (start, 170.0, q), (170.0, 730.0, 1.0)):
            leg = nbsolve2_ivp(address, (first, last), y, method="DOP853", args=np.array([kept]), rtol=1e-8, atol=atol)
            y = leg.y[:, -1].copy()
            leg.free()
        left[index] = y[0]
    return left


def main() -> bool:
    address = nb_diffeq_addr(_rates)

    def ours():
        service.clear_cache()
        return service.analyse("start_sweep", SCENARIO, OPTIONS)["s_final"]

    def cyrk():
        return _cyrk_sweep(address, STARTS, _scipy.START, _scipy.S_STAR, _scipy.ATOL)

    def scipy():
        return [_scipy.lockdown(start, 170, _scipy.S_STAR, 730)[0, -1] for start in STARTS]

    np.testing.assert_allclose(cyrk(), scipy(), rtol=1e-6)
    np.testing.assert_allclose(ours()[:100], scipy()[:100], rtol=1e-6)  # Later starts are not over by day 730.
    direct, compiled = medians(ours, cyrk, rounds=40)
    with servers.dashboard(EPIDASH_CACHE_MB="0") as server:
        connection = http.client.HTTPConnection(server.url.removeprefix("http://"))

        def through_http():
            body = json.dumps({"scenario": SCENARIO.document(), "options": OPTIONS}).encode()
            connection.request("POST", "/api/v1/analyses/start_sweep", body)
            assert len(json.load(connection.getresponse())["s_final"]) == 200

        (served,) = medians(through_http, rounds=40)
        connection.close()
    (plain,) = medians(scipy, rounds=3)
    return all(
        [
            report(
                "start sweep",
                f"{direct * 1e3:.1f} ms, CyRK {compiled * 1e3:.1f} ms, {compiled / direct:.1f}×",
                "3×",
                compiled >= 3 * direct,
            ),
            report(
                "… through HTTP",
                f"{served * 1e3:.1f} ms, SciPy {plain * 1e3:,.0f} ms, {plain / served:.0f}×",
                "200×",
                plain >= 200 * served,
            ),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(not main())

"""Every benchmark but the load tests. Exits with 1 if a target is missed."""

from benchmarks import analyses, fit, paint, sweep

results = [part.main() for part in (sweep, analyses, fit, paint)]
raise SystemExit(not all(results))

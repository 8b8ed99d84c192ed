"""Every benchmark but the load tests. Exits with 1 if a target is missed."""

from benchmarks import analyses, custom, fit, move, outbreak, paint, reading, serving, sweep

results = [part.main() for part in (sweep, move, analyses, outbreak, custom, reading, fit, paint, serving)]
raise SystemExit(not all(results))

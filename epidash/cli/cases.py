"""The commands for case counts: `fit` and `data pull`, beside `read`."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from epidash import settings
from epidash.cli import _reading
from epidash.errors import InputError
from epidash.models._diseases import DISEASES

_DISEASES = ", ".join(DISEASES)
_FITTING = {
    "population": ("N", "how many people the counts are from; a place has its own"),
    "start": ("DATE", "the first day to fit"),
    "end": ("DATE", "the last day to fit"),
    "beta": ("RATE", "the transmission rate without measures, if it is not to be estimated"),
    "window_start": ("DATE", "the first day of the first rise"),
    "window_end": ("DATE", "the last day of the first rise"),
    "disease": ("NAME", f"whose rates to assume: {_DISEASES}; by default the paper's for COVID-19"),
    "alpha": ("RATE", "the recovery rate"),
    "k": ("RATE", "the rate at which the exposed become infectious"),
    "immunity_days": ("DAYS", "how long immunity lasts; null for life"),
    "reported_share": ("SHARE", "the share of cases that is reported"),
    "no_report": ("leave_out|zero", "whether to leave out gaps, backlogs and stops, or count them as they stand"),
    "incomplete_days": ("DAYS", "how many last days to leave out as incomplete; by default this is judged"),
}


def add_commands(commands: "argparse._SubParsersAction[Any]") -> None:
    _reading.add_command(commands)

    fit = commands.add_parser("fit", help="estimate the strength of measures from case counts, as JSON")
    source = fit.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", help=_reading.FILE_HELP)
    source.add_argument("--place", metavar="NAME", help="a country or New York City, from the public data")
    _reading.add_reading(fit)
    _reading.add_options(fit, _FITTING)
    fit.set_defaults(handler=_fit)

    data = commands.add_parser("data", help="manage the public case counts")
    pull = data.add_subparsers(required=True, metavar="pull").add_parser(
        "pull", help="download the public sources into the data folder"
    )
    pull.add_argument("--from", dest="origin", type=Path, metavar="DIR", help="copy them from this folder instead")
    pull.add_argument("--force", action="store_true", help="download again what is already there")
    pull.set_defaults(handler=_pull)


def _fit(args: argparse.Namespace) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # On matrices this small, threads only wait for each other.
    from epidash import service
    from epidash.analyses.fit.options import FitOptions
    from epidash.cases import places
    from epidash.models.typed import check_typed
    from epidash.service import fits

    options = check_typed(FitOptions, {name: text for name in _FITTING if (text := getattr(args, name)) is not None})
    place = places.Place("", _reading.counts(args), None) if args.place is None else places.load(args.place)
    report = fits.report(place.cases, options.with_population(place.population), place)
    advice = f"Choose others with --disease ({_DISEASES}) and --reported-share."
    print(report["assumed"]["text"], advice, *report["warnings"], sep="\n", file=sys.stderr)
    print(service.to_json(report).decode())
    return 0


def _pull(args: argparse.Namespace) -> int:
    from epidash.cases import places
    from epidash.cases.pull import pull
    from epidash.cases.sources import SOURCES

    if args.origin and not args.origin.is_dir():
        raise InputError("from", f"{args.origin} is not a folder.")
    folder = settings.load().data_dir
    wanted = SOURCES if args.force or args.origin else places.missing()
    erase = "\r\x1b[K" if sys.stderr.isatty() else ""
    failed = False
    for step in pull(wanted, folder, args.origin):
        if step.state != "working":
            print(erase + step.describe(), file=sys.stderr)
        elif erase or not step.received:
            print(erase + step.describe(), end="" if erase else "\n", file=sys.stderr, flush=True)
        failed = failed or step.state == "failed"
    print(f"{len(SOURCES) - len(places.missing())} of {len(SOURCES)} sources are in {folder}")
    return int(failed)

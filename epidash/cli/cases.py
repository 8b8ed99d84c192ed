"""The commands for case counts: `read`, `fit` and `data pull`."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epidash import settings
from epidash.cases.choices import Account, Choices, QuestionError
from epidash.errors import InputError

if TYPE_CHECKING:
    from epidash.cases.counts import Counts

_READING = {
    "column": ("NAME", "the column that holds the cases"),
    "kind": ("new|cumulative", "whether the counts are new cases or a running total"),
    "sheet": ("NAME", "the sheet of a workbook"),
    "encoding": ("NAME", "the text encoding, such as cp1252"),
    "date_column": ("NAME", "the column that holds the dates"),
    "date_format": ("FORMAT", "dmy, mdy, ymd, week or month, where the dates allow several"),
    "decimal": ("point|comma", "the decimal mark"),
    "period": ("start|end", "whether the date of a weekly or monthly count is its first or last day"),
    "repeats": ("sum|first|last", "what to do where a date has several rows"),
    "unreadable": ("skip", "leave out rows whose date or count cannot be read"),
}
_FITTING = {
    "population": ("N", "how many people the counts are from; a place has its own"),
    "start": ("DATE", "the first day to fit"),
    "end": ("DATE", "the last day to fit"),
    "beta": ("RATE", "the transmission rate without measures, if it is not to be estimated"),
    "window_start": ("DATE", "the first day of the first rise"),
    "window_end": ("DATE", "the last day of the first rise"),
    "alpha": ("RATE", "the recovery rate"),
    "k": ("RATE", "the rate at which the exposed become infectious"),
    "immunity_days": ("DAYS", "how long immunity lasts; null for life"),
    "reported_share": ("SHARE", "the share of cases that is reported"),
}


def add_commands(commands: "argparse._SubParsersAction[Any]") -> None:
    read = commands.add_parser("read", help="print a case file as new cases for each day")
    read.add_argument("file", help="a CSV, TSV or xlsx file; - for standard input")
    _add_reading(read)
    read.set_defaults(handler=_read)

    fit = commands.add_parser("fit", help="estimate the strength of measures from case counts, as JSON")
    source = fit.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", help="a CSV, TSV or xlsx file; - for standard input")
    source.add_argument("--place", metavar="NAME", help="a country or New York City, from the public data")
    _add_reading(fit)
    _add_options(fit, _FITTING)
    fit.set_defaults(handler=_fit)

    data = commands.add_parser("data", help="manage the public case counts")
    pull = data.add_subparsers(required=True, metavar="pull").add_parser(
        "pull", help="download the public sources into the data folder"
    )
    pull.add_argument("--from", dest="origin", type=Path, metavar="DIR", help="copy them from this folder instead")
    pull.add_argument("--force", action="store_true", help="download again what is already there")
    pull.set_defaults(handler=_pull)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--where", action="append", default=[], metavar="COLUMN=VALUE",
        help="keep only these rows; repeat it to filter further or to add values up; COLUMN=* adds all up",
    )  # fmt: skip
    _add_options(parser, _READING)


def _add_options(parser: argparse.ArgumentParser, options: dict[str, tuple[str, str]]) -> None:
    for name, (metavar, text) in options.items():
        parser.add_argument(_flag(name), metavar=metavar, help=text)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _read(args: argparse.Namespace) -> int:
    counts = _counts(args)
    rows = (f"{day},{value + 0.0:.15g}\n" for day, value in zip(counts.dates(), counts.values, strict=True))
    sys.stdout.write("date,cases\n" + "".join(rows))
    return 0


def _counts(args: argparse.Namespace) -> "Counts":
    """The file's counts. What was understood goes to standard error."""
    from epidash.cases import reader

    texts = {name: _as_typed(text) for name in _READING if (text := getattr(args, name)) is not None}
    choices = Choices(where=Choices.pairs(map(_as_typed, args.where)), **texts)
    account = Account()
    try:
        counts = reader.read(_content(args.file), choices, account)
    except QuestionError as question:
        raise InputError(question.field, f"{question.reason} Choose with {_flag(question.field)}.") from None
    understood = [f"{each.label}: {each.options[each.value or '']}" for each in account.decisions]
    print(*understood, *account.notes, counts.describe(), sep="\n", file=sys.stderr)
    return counts


def _as_typed(argument: str) -> str:
    """An argument's characters, even where the locale is ASCII and the terminal UTF-8."""
    return argument if argument.isprintable() else os.fsencode(argument).decode(errors="replace")


def _content(name: str) -> bytes:
    from epidash.cases.limits import MAX_BYTES

    if name == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1)
    try:
        with Path(name).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError("file", f"{name} cannot be read: {error.strerror}.") from None


def _fit(args: argparse.Namespace) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # On matrices this small, threads only wait for each other.
    from epidash import service
    from epidash.analyses.fit.options import FitOptions
    from epidash.cases import places
    from epidash.models.typed import check_typed
    from epidash.service import fits

    options = check_typed(FitOptions, {name: text for name in _FITTING if (text := getattr(args, name)) is not None})
    if args.place is None:
        counts = _counts(args)
    else:
        place = places.load(args.place)
        counts, options = place.cases, options.with_population(place.population)
    print(service.to_json(fits.report(counts, options)).decode())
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

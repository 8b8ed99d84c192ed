"""The `read` command, and the options for reading a case file that `fit` shares."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epidash.cases.choices import Account, Choices, QuestionError
from epidash.errors import InputError

if TYPE_CHECKING:
    from epidash.cases.counts import Counts

FILE_HELP = "a table of cases: CSV, TSV, xlsx, xls, ods or JSON, or one of them in gz or zip; - for standard input"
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
    "weeks": ("iso|cdc", "whose numbered weeks: ISO's start on Monday, the CDC's (MMWR) on Sunday"),
    "count": ("rows|column", "rows, for a list with a row for each patient"),
    "hidden": ("N", "what a hidden count such as <5, * or -99 counts as; skip for no report"),
    "first_date": ("DATE", "the date of the first row, for a file with numbered days or weeks, or bare counts"),
    "every": ("day|week", "what each row of such a file covers"),
    "empty_lines": ("missing|skip", "whether an empty line among bare counts is a day or week with no report"),
    "timestamps": ("local|written", "whether a time such as 23:00Z is a local midnight, so the next day"),
    "member": ("NAME", "the file to read from a zip that holds several"),
}


def add_command(commands: "argparse._SubParsersAction[Any]") -> None:
    read = commands.add_parser("read", help="print a case file as new cases for each day")
    read.add_argument("file", help=FILE_HELP)
    add_reading(read)
    read.set_defaults(handler=_read)


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--where", action="append", default=[], metavar="COLUMN=VALUE",
        help="keep only these rows; repeat it to filter further or to add values up; COLUMN=* adds all up",
    )  # fmt: skip
    add_options(parser, _READING)


def add_options(parser: argparse.ArgumentParser, options: dict[str, tuple[str, str]]) -> None:
    for name, (metavar, text) in options.items():
        parser.add_argument(_flag(name), metavar=metavar, help=text)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _read(args: argparse.Namespace) -> int:
    found = counts(args)
    rows = (f"{day},{value + 0.0:.15g}\n" for day, value in zip(found.dates(), found.values, strict=True))
    sys.stdout.write("date,cases\n" + "".join(rows))
    return 0


def counts(args: argparse.Namespace) -> "Counts":
    """The file's counts. What was understood goes to standard error."""
    from epidash.cases import reader

    texts = {name: _as_typed(text) for name in _READING if (text := getattr(args, name)) is not None}
    choices = Choices(where=Choices.pairs(map(_as_typed, args.where)), **texts)
    account = Account()
    try:
        found = reader.read(_content(args.file), choices, account)
    except QuestionError as question:
        raise InputError(question.field, f"{question.reason} Choose with {_flag(question.field)}.") from None
    understood = [f"{each.label}: {each.options[each.value or '']}" for each in account.decisions]
    print(*understood, *account.notes, found.describe(), sep="\n", file=sys.stderr)
    return found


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

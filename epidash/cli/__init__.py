"""The command line. Each command imports what it needs, so that `--help` is quick."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from epidash._version import __version__
from epidash.cli import cases
from epidash.errors import InputError
from epidash.settings import SettingError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for a refusal."""
    _write_utf8()
    args = _parser().parse_args(arguments)
    try:
        status: int = args.handler(args)
        sys.stdout.flush()
    except (InputError, SettingError) as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def _write_utf8() -> None:
    """Windows would write a file or pipe in its local code page, which has no β."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="epidash", description="Explore how to control an epidemic.")
    parser.add_argument("--version", action="version", version=f"epidash {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="serve the dashboard")
    serve.add_argument("--host", help="the address to listen on (default: EPIDASH_HOST, or 127.0.0.1)")
    serve.add_argument("--port", type=int, help="default: PORT, or 8050")
    serve.add_argument("--workers", type=int, help="default: EPIDASH_WORKERS, or 2")
    serve.set_defaults(handler=_serve)

    run = commands.add_parser("run", help="run a scenario file and print the result as JSON")
    run.add_argument("file", metavar="FILE", help="a scenario file, or - for standard input")
    run.set_defaults(handler=_run)

    validate = commands.add_parser("validate", help="print each published number beside ours, as Markdown")
    validate.set_defaults(handler=_validate)

    cases.add_commands(commands)
    return parser


def _serve(args: argparse.Namespace) -> int:
    from epidash.web.serving import serve

    if args.port is not None and not 0 <= args.port <= 65535:
        raise InputError("--port", "The port must be from 0 to 65535.")
    if args.workers is not None and args.workers < 1:
        raise InputError("--workers", "There must be at least one worker.")
    serve(args.host, args.port, args.workers)
    return 0


def _run(args: argparse.Namespace) -> int:
    from epidash.models.scenario import MAX_FILE_BYTES, Scenario

    try:
        with sys.stdin.buffer if args.file == "-" else Path(args.file).open("rb") as file:
            scenario = Scenario.from_file(file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError("file", f"Cannot read {args.file}: {error.strerror}.") from None

    from epidash import service

    print(service.to_json(service.report(scenario)).decode())
    return 0


def _validate(_: argparse.Namespace) -> int:
    from epidash import validation

    sections = validation.sections()
    print(validation.to_markdown(sections))
    return 0 if all(row.explained for rows in sections.values() for row in rows) else 1

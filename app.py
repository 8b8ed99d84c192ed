"""`python app.py` serves the dashboard; `server` is the entry for `gunicorn app:server`."""

if __name__ == "__main__":
    import sys

    from epidash.cli import main

    raise SystemExit(main(["serve", *sys.argv[1:]]))

from epidash.web._starting import load_app as _load_app

app = _load_app()
server = app.server

"""Serves with gunicorn, on Linux and macOS."""

from typing import Any

from gunicorn.app.base import Application

from epidash.web._starting import load_app


class Server(Application):  # type: ignore[misc]
    """Later settings win: `defaults`, a file named by `--config`, the rest of GUNICORN_CMD_ARGS, and `flags`."""

    def __init__(self, defaults: dict[str, Any], flags: dict[str, Any]) -> None:
        self._defaults = defaults
        self._flags = flags
        super().__init__(prog="GUNICORN_CMD_ARGS")

    def load_config(self) -> None:
        for name, value in self._defaults.items():
            self.cfg.set(name, value)
        given = vars(self.cfg.parser().parse_args(self.cfg.get_cmd_args_from_env()))
        if given["config"]:
            self.load_config_from_file(given["config"])
        for name, value in (*given.items(), *self._flags.items()):
            if value is not None and name != "args":
                self.cfg.set(name.lower(), value)

    def load(self) -> Any:
        return load_app().server

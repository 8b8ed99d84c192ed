"""Builds the Dash app."""

from collections.abc import Iterable
from importlib import resources
from pathlib import Path
from typing import Any

import flask
from dash import Dash
from werkzeug.utils import redirect

from epidash import api, service, settings
from epidash.ui import catalogue, layout, replies, shell
from epidash.web import _bundles, _dash, _lanes, guards, headers, static
from epidash.web._uploads import BoundedBodies


class _Dashboard(Dash):
    def index(self, *args: Any, **kwargs: Any) -> Any:
        """The home page, and that for a wrong address, are plain HTML."""
        path = flask.request.path[1:]
        if path in catalogue.pages():
            return super().index(*args, **kwargs)
        return shell.render(path, self.config.requests_pathname_prefix), 404 if path else 200

    def interpolate_index(self, *_: Any, **parts: Any) -> str:
        root = self.config.requests_pathname_prefix
        parts["scripts"] = _dash.without_polyfill(parts["scripts"])
        return shell.render(flask.request.path[1:], root, plotly=root + static.PLOTLY_PATH, **parts)


def create_app(warm_up: bool = True) -> Dash:
    """The dashboard, set up from the environment. Its `server` is the WSGI app."""
    chosen = settings.load()
    server = flask.Flask("epidash", static_folder=None)
    server.config.update(COMPRESS_ALGORITHM=["gzip"], COMPRESS_LEVEL=1)
    app = _Dashboard(
        "epidash",
        server=server,  # type: ignore[arg-type]
        assets_folder=str(_assets()),
        include_assets_files=False,
        external_scripts=[chosen.prefix + _bundles.serve(server, _assets(), "js")],
        external_stylesheets=[chosen.prefix + _bundles.serve(server, _assets(), "css")],
        requests_pathname_prefix=chosen.prefix,
        routes_pathname_prefix="/",
        compress=True,
        update_title=None,
        suppress_callback_exceptions=True,
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    layout.install(app)
    for blueprint in api.BLUEPRINTS:
        server.register_blueprint(blueprint)
    guards.install(server, chosen)
    _lanes.install(server)
    headers.install(app, chosen)
    static.install(server)
    server.wsgi_app = BoundedBodies(server.wsgi_app)  # type: ignore[method-assign]
    if chosen.prefix != "/":
        server.wsgi_app = _under_prefix(server.wsgi_app, chosen.prefix)  # type: ignore[method-assign]
    if warm_up:
        service.warm_up()
        for name, page in catalogue.pages().items():
            replies.reply({"page": name, "panels": [page.panels[0].id]})
        _dash.finish_set_up(server)
        static._gzipped(static._plotly())  # Or else for each of the first students, in each worker.
    return app


def _assets() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(str(resources.files("epidash")))
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def _under_prefix(app: Any, prefix: str) -> Any:
    """Serve `app` whether or not the proxy strips the prefix."""

    def strip(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "").encode("latin-1").decode(errors="surrogateescape")
        if path == prefix[:-1]:
            return redirect(prefix, 308)(environ, start_response)
        if path.startswith(prefix):
            environ["PATH_INFO"] = path[len(prefix) - 1 :].encode(errors="surrogateescape").decode("latin-1")
        body: Iterable[bytes] = app(environ, start_response)
        return body

    return strip

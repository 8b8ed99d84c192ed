"""Security and cache headers."""

import flask
from dash import Dash

from epidash.settings import Settings

_YEAR = "public, max-age=31536000, immutable"


def install(app: Dash, settings: Settings) -> None:
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *app.csp_hashes()]),
        "style-src": "'self' 'unsafe-inline'",  # Plotly and Dash write their own styles.
        "img-src": "'self' data: blob:",  # Heat maps, and plots on their way to PNG.
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'self'",
        "frame-ancestors": f"'self' {settings.frame_ancestors}".strip(),
    }
    fixed = {
        "Content-Security-Policy": "; ".join(f"{name} {value}" for name, value in policy.items()),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "same-origin",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
        **({} if settings.frame_ancestors else {"X-Frame-Options": "SAMEORIGIN"}),
    }

    def add_headers(response: flask.Response) -> flask.Response:
        request = flask.request
        response.headers.update(fixed)
        versioned = request.path.startswith("/vendor/") or (request.path.startswith("/assets/") and "m" in request.args)
        if versioned and response.status_code == 200:
            response.headers["Cache-Control"] = _YEAR
        response.headers.setdefault("Cache-Control", "no-cache" if request.method == "GET" else "no-store")
        return response

    app.server.after_request(add_headers)

"""Gunicorn reads this when it is started from this folder."""

from epidash.web.serving import gunicorn_options

globals().update(gunicorn_options())

"""Gunicorn reads this when it is started from this folder."""

import sys

from epidash.settings import SettingError
from epidash.web.serving import gunicorn_options

try:
    globals().update(gunicorn_options())
except SettingError as error:
    sys.exit(str(error))

"""The web server: the Dash app, its guards and headers, and the gunicorn settings."""

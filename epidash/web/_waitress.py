"""Serves with waitress, in one process, where gunicorn does not run: on Windows."""

import gc
import logging
import socket
from collections.abc import Callable

import waitress

from epidash.web._starting import load_app

_MAX_BODY_BYTES = 26 * 2**20  # A little above the limit of a case file, so that visitors get the dashboard's message.


def serve(listener: socket.socket, announce: Callable[[], None]) -> None:
    app = load_app().server
    gc.enable()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # It warns of every request that has to wait.
    server = waitress.create_server(
        app,
        sockets=[listener],
        threads=32,
        connection_limit=400,  # Windows can watch 512 sockets.
        channel_timeout=30,
        cleanup_interval=5,
        max_request_header_size=64 * 1024,
        max_request_body_size=_MAX_BODY_BYTES,
        recv_bytes=1 << 16,
        # Past these sizes it would write uploads, and the replies that quote them, to disk.
        inbuf_overflow=2 * _MAX_BODY_BYTES,
        outbuf_overflow=1 << 30,
    )
    announce()
    server.run()

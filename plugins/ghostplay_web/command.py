"""The command `ghostplay serve`, which runs the web server on the loopback address."""

import socket
import webbrowser
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
import uvicorn
from fastapi import FastAPI

from ghostplay import ConfigError, designs
from ghostplay.reading import temporary_folder
from ghostplay_web.app import add_routes
from ghostplay_web.jobs import JobQueue
from ghostplay_web.shutdown import stop_on_signals

_LOOPBACK = "127.0.0.1"


def serve(
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 picks a free one.")] = 8765,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    largest_mb: Annotated[int, typer.Option(metavar="N", min=1, help="The size limit of an upload, in MB.")] = 100,
    queue: Annotated[int, typer.Option(metavar="N", min=1, help="The most jobs running or waiting at once.")] = 4,
    registry: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own players and presets. [default: ./registry.yaml]")
    ] = None,
) -> None:
    """Open a page on this machine to playtest maps and make them from songs. Ctrl-C stops it."""
    games = designs(registry)  # the games that maps can be generated for, with their difficulties and defaults
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise ConfigError(f"--port {port}: cannot be used: {error.strerror}; choose another") from error
    app = FastAPI(openapi_url=None)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=2))
    with (
        listener,
        stop_on_signals(server),
        temporary_folder() as folder,
        closing(JobQueue(queue, registry, folder)) as jobs,
    ):
        port = listener.getsockname()[1]
        address = f"http://{_LOOPBACK}:{port}/"
        print(address, flush=True)
        if browser:
            webbrowser.open(address)
        add_routes(app, jobs, games, port=port, largest_mb=largest_mb)
        server.run([listener])

"""The serve command."""

import click

from finjoint.errors import SolveError


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8750, metavar="N", help="[8750]")
def serve(port: int) -> None:
    """Open finjoint in the browser, on this computer only."""
    try:
        from finjoint.web.server import serve as run_server
    except ModuleNotFoundError as error:
        raise SolveError(
            f'The page needs {error.name}. Run `make serve`, or in a clone: pip install ".[web]"'
        ) from None

    run_server(
        port, lambda address: print(f"Open {address} in your browser. Ctrl-C stops it.", flush=True)
    )

"""The `finjoint` command: it parses and prints, and loads heavy libraries only when needed."""

import gc
import os
import sys

from finjoint.errors import OUT_OF_MEMORY, CaseError, SolveError
from finjoint.runtime.launcher import ONE_THREAD, collect_seldom, own_process


def main() -> None:
    """Run a command. Exit with 2 for bad input, 1 for a failure and 130 for Ctrl-C."""
    os.environ.update(ONE_THREAD | dict(os.environ))
    own_process()
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    collect_seldom()
    import click

    from finjoint.cli.app import app

    try:
        sys.exit(app(prog_name="finjoint", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except click.Abort:
        _fail("interrupted", 130)
    except CaseError as error:
        _fail(str(error), 2)
    except SolveError as error:
        _fail(str(error), 1)
    except OSError as error:
        _fail(f"{error.filename or 'output'}: cannot be written: {error.strerror or error}", 1)
    except MemoryError:
        _fail(OUT_OF_MEMORY, 1)
    finally:
        gc.freeze()  # This saves a last garbage collection over every library that was loaded.


def _fail(message: str, status: int) -> None:
    print("\n".join(f"error: {line}" for line in message.splitlines()), file=sys.stderr)
    sys.exit(status)

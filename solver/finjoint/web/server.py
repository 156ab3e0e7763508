"""The routes, and the guards that keep other sites out."""

from collections.abc import Callable

from flask import Flask, Response, abort, jsonify, request
from waitress import create_server
from werkzeug.exceptions import HTTPException

from finjoint.errors import CaseError
from finjoint.templates import TEMPLATES
from finjoint.web import form, tasks
from finjoint.web.workers import PageWorker, Task

# A request has room for a table of 20 MB, as base64, and its case.
_MOST_BYTES = 29_000_000
_POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'; form-action 'none'"
)
# Each task, with the name of the worker process that does it. There are three workers, so that an
# answer never waits for a picture, and neither waits for a verdict.
_TASKS: dict[str, tuple[str, Task]] = {
    "solve": ("answers", tasks.solve),
    "open": ("pictures", tasks.open_case),
    "case": ("pictures", tasks.case_file),
    "sketch": ("pictures", tasks.sketch),
    "pictures": ("pictures", tasks.pictures),
    "overlays": ("pictures", tasks.overlays),
    "report": ("studies", tasks.report),
    "rate": ("studies", tasks.rate),
    "judge": ("studies", tasks.judge),
}


def make_app(workers: dict[str, PageWorker], port: Callable[[], int]) -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = _MOST_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]

    @app.before_request
    def refuse_other_sites() -> None:
        hosts = [f"{name}:{port()}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]
        origins = [None, *(f"http://{host}" for host in hosts)]
        if request.headers.get("Host") not in hosts or request.headers.get("Origin") not in origins:
            abort(403, "finjoint answers only its own page.")

    @app.after_request
    def add_security_headers(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    @app.errorhandler(HTTPException)
    def explain(error: HTTPException) -> tuple[Response, int]:
        too_large = "The upload is too large: a table may have 20 MB, and a case file 1 MB."
        fault = too_large if error.code == 413 else error.description
        return jsonify(faults=[fault]), error.code or 500

    def worker_for(name: str) -> PageWorker:
        return workers[_TASKS[name][0]] if name in _TASKS else abort(404)

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/api/form")
    def blank_form() -> Response:
        return jsonify(fields=form.fields(), templates=list(TEMPLATES))

    @app.post("/api/<name>")
    def run(name: str) -> Response:
        if not isinstance(body := request.get_json(), dict):
            abort(400, "The request must be a JSON object.")
        return jsonify(worker_for(name).run(_TASKS[name][1], body))

    @app.get("/api/<name>/progress")
    def progress(name: str) -> Response:
        return jsonify(progress=worker_for(name).progress)

    @app.post("/api/<name>/cancel")
    def cancel(name: str) -> Response:
        worker_for(name).cancel()
        return jsonify({})

    return app


def run_server(port: int) -> None:
    """Run until Ctrl-C. Port 0 takes any that is free."""
    workers: dict[str, PageWorker] = {}
    app = make_app(workers, lambda: int(server.effective_port))
    try:
        server = create_server(
            app, host="127.0.0.1", port=port, threads=12, max_request_body_size=2 * _MOST_BYTES
        )
    except OSError as error:
        raise CaseError(f"--port {port}: cannot be used: {error.strerror}; try another") from None
    for name in dict.fromkeys(worker for worker, _ in _TASKS.values()):
        workers[name] = PageWorker(tasks.warm_up)
    address = f"http://127.0.0.1:{server.effective_port}/"
    print(f"Open {address} in your browser. Ctrl-C stops it.", flush=True)
    server.run()

"""The routes. docs/generating.md lists them."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import FileResponse
from pydantic import ValidationError
from starlette.requests import ClientDisconnect

from ghostplay_web.guard import OwnPageOnly
from ghostplay_web.jobs import Job, Jobs
from ghostplay_web.work import REPORT_NAME, Order

_PAGE = Path(__file__).with_name("page")
_ASSETS = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}  # Windows may guess others
_POLICY = {"Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'"}


def add_routes(app: FastAPI, jobs: Jobs, games: Mapping[str, Any], *, port: int, largest_mb: int) -> None:
    app.add_middleware(OwnPageOnly, port=port)
    assets = {path.name: path for path in _PAGE.iterdir() if path.suffix in _ASSETS}

    def job_of(id: str) -> Job:
        if (job := jobs.find(id)) is None:
            raise HTTPException(404, "That job is gone.")
        return job

    @app.get("/api/state")
    def state() -> dict[str, Any]:
        return {"games": games, "largest_mb": largest_mb, "jobs": [job.described() for job in jobs.listed()]}

    @app.post("/api/jobs", status_code=202)
    async def add(request: Request, name: str, order: str = "{}") -> dict[str, Any]:
        """The body is the file."""
        try:
            job = jobs.reserve(name, Order.model_validate_json(order))
        except ValidationError as error:
            raise HTTPException(422, f"The order is not valid: {error.errors()[0]['msg']}.") from None
        if job is None:
            raise HTTPException(429, "The queue is full. Wait for a job to end, or cancel one.")
        try:
            await _receive(request, job, largest_mb)
        except BaseException:
            jobs.remove(job)
            raise
        jobs.start(job)
        return job.described()

    @app.delete("/api/jobs/{id}", status_code=204)
    def remove(id: str) -> None:
        jobs.remove(job_of(id))

    @app.get("/jobs/{id}/{name}")
    def result(id: str, name: str) -> FileResponse:
        job = job_of(id)
        if name not in job.results:
            raise HTTPException(404, "That job has no such result.")
        saved_as = re.sub(r"[^\w -]", "_", Path(job.name).stem) + Path(name).suffix
        return FileResponse(job.folder / name, filename=None if name == REPORT_NAME else saved_as)

    @app.get("/")
    @app.get("/{name}")
    def asset(name: str = "index.html") -> FileResponse:
        if name not in assets:
            raise HTTPException(404, "There is no such page.")
        return FileResponse(assets[name], media_type=_ASSETS[assets[name].suffix], headers=_POLICY)


async def _receive(request: Request, job: Job, largest_mb: int) -> None:
    try:
        with job.upload.open("wb") as file:
            async for piece in request.stream():
                if file.tell() + len(piece) > largest_mb << 20:
                    raise HTTPException(413, f"{job.name} is larger than {largest_mb} MB.")
                file.write(piece)
    except ClientDisconnect:
        raise HTTPException(400, "The upload broke off.") from None
    except OSError as error:
        raise HTTPException(507, f"{job.name} cannot be stored: {error.strerror}.") from error

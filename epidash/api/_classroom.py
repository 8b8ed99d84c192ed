"""Routes for the classroom: QR codes, written lessons and the course. Nothing that they are sent is kept."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import flask
from werkzeug.wrappers import Response

from epidash.api.transport import json_response, read_body, read_json
from epidash.errors import InputError
from epidash.models.checking import check_keys
from epidash.ui import shell
from epidash.ui._lessons import course, file, link
from epidash.ui._lessons.document import Lesson
from epidash.ui._lessons.givens import givens
from epidash.ui._qr import qr_code

blueprint = flask.Blueprint("classroom", __name__)


@blueprint.post("/api/v1/qr")
def _qr() -> flask.Response:
    return json_response({"code": qr_code(_text_of("address"))})


@blueprint.post("/api/v1/lesson")
def _check_file() -> flask.Response:
    return _opened(file.read_file(read_body(field="file")))


@blueprint.post("/api/v1/lesson/link")
def _check_link() -> flask.Response:
    return _opened(link.unpack(_text_of("packed")))


@blueprint.get("/api/v1/lessons/<name>")
def _built_in(name: str) -> flask.Response:
    entry = course.find(name)
    return _opened(course.copy_of(entry), start=entry.link())


@blueprint.get("/course")
def _course() -> str:
    entries = course.entries()
    parts = [(part, list(members)) for part, members in groupby(entries, lambda entry: entry.part)]
    return shell.render("course", "./", "course.html", entries=entries, parts=parts)


@blueprint.get("/course/")
def _course_with_slash() -> Response:
    return flask.redirect("../course", 308)


@blueprint.get("/write")
def _write() -> Response:
    """The editor stands beside any page."""
    return flask.redirect(f"{course.entries()[0].name}#write=draft")


def _text_of(key: str) -> str:
    text = check_keys(read_json(), (key,), "body").get(key)
    if not isinstance(text, str):
        raise InputError(key, "This must be text.")
    return text


def _opened(lesson: Lesson, **more: str) -> flask.Response:
    """The lesson as a file and as a link, and each step as the browser plays it."""
    packed = link.pack(lesson)
    # What a step changes is measured from its own start, or else from the step before it on the same page.
    starts = [
        step.before or (last.after if last and last.page is step.page else None)
        for last, step in zip((None, *lesson.steps), lesson.steps, strict=False)
    ]
    steps: list[dict[str, Any]] = [
        {
            "page": step.page.name,
            "pageTitle": step.page.title,
            "before": step.before and step.before.to_json(),
            "after": step.after.to_json(),
            "plots": [[panel.id, panel.title] for panel in step.page.panels if panel.shows(step.after.params)],
            "givens": givens(step.after, start),
            "givensBefore": step.before and givens(step.before, None),
            "firstPlot": step.page.panels[0].id,
            "alone": link.pack(replace(lesson, aim="", steps=(step,))),
        }
        for step, start in zip(lesson.steps, starts, strict=True)
    ]
    address = f"{lesson.steps[0].page.name}?v=1#lesson={packed}"
    return json_response({"lesson": lesson.document(), "packed": packed, "link": address, "steps": steps, **more})

"""Each published number beside ours. A module here has a `TITLE` and a `rows()`."""

from importlib import import_module

from epidash.validation.row import Row

_MODULES = ("parallel", "testing", "waves", "threshold", "feedback", "places")


def sections() -> dict[str, list[Row]]:
    """The rows under each title. `places` has none where the public data is absent."""
    modules = [import_module(f"{__name__}.{name}") for name in _MODULES]
    return {module.TITLE: module.rows() for module in modules}


def to_markdown(found: dict[str, list[Row]]) -> str:
    lines = []
    for title, rows in found.items():
        lines += [f"## {title}", ""]
        if not rows:
            lines += ["This needs the public data: run `epidash data pull`, or set `EPIDASH_DATA_DIR`.", ""]
            continue
        lines += ["| Quantity | Published | Ours | Verdict | Note |", "|---|---|---|---|---|"]
        for row in rows:
            cells = (row.quantity, row.published, row.ours, row.verdict, row.reason)
            lines.append("| " + " | ".join(cell.replace("|", "\\|").replace("*", "\\*") for cell in cells) + " |")
        lines.append("")
    return "\n".join(lines).rstrip()

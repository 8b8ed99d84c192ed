"""How a page is shown. These go into the link beside the parameters but never change a result."""

from typing import Literal

from epidash.models import params as declare
from epidash.models.params import Whole
from epidash.models.scenario import Named


class View(Named):
    units: Literal["people", "per100k", "percent"] = declare.choice(
        "people", {"people": "People", "per100k": "Per 100,000", "percent": "%"}, "Units"
    )
    scale: Literal["linear", "log"] = declare.choice("linear", {"linear": "Linear", "log": "Log"}, "Scale")
    time: Literal["days", "dates"] = declare.choice(
        "dates", {"days": "Days", "dates": "Dates"}, "Time", help="Dates need a date for day 0."
    )
    overlay: str = declare.text("", 60, "The example whose runs are overlaid")
    lesson: Whole = declare.whole(0, 0, 20, "Step of the lesson")
    reveal: bool = declare.flag(False, "Whether the step's answer shows")
    mode: Literal["normal", "present", "brief"] = declare.choice(
        "normal", {"normal": "Normal", "present": "Presentation", "brief": "Brief"}, "Mode"
    )
    open: str = declare.text("", 200, "The unfolded panels, with commas between them")
    outbreak: str = declare.text("", 2000, "The query of the /outbreak scenario that this page was opened from")
    plot: str = declare.text("", 60, "The plot that Present shows", help="A panel's id; `burden.2` is its second plot.")
    tried: bool = declare.flag(False, "Whether the step has been tried, while its answer is still held back")
    step: Whole = declare.whole(0, 0, 30, "Step of the written lesson that follows the link's #")

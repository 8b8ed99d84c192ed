"""The page for a health department's own outbreak."""

from epidash.models.outbreak import MODEL
from epidash.ui import plots
from epidash.ui.content import Answer, Content
from epidash.ui.page import Page, Panel

PAGE = Page(
    MODEL.name, "Your outbreak", "What are our options?", "Compare options for your own disease and place.",
    MODEL.params, lambda context: Answer("", facts=[plots.peak_fact(context)]),
    [Panel("course", "The epidemic over time", lambda context: Content([plots.epidemic_curve(context)]))],
    presets=MODEL.presets, model=MODEL,
)  # fmt: skip

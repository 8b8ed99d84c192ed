"""Colours that stay apart for colour-blind readers (Okabe and Ito; Paul Tol). One for each compartment."""

SUSCEPTIBLE = "#0072B2"
EXPOSED = "#E69F00"
INFECTIOUS = "#D55E00"
CARRIER = "#CC79A7"
RECOVERED = "#009E73"
ISOLATED = "#56B4E9"
MEASURES = "#5E4FA2"
INK = "#1F2933"
BASELINE = "#7B8794"
"""What would happen without measures, and other lines that are only there to compare with."""

SAFE = "#D3E7F5"
"""Fills of regions, from harmless to harmful."""
WATCH = "#FBEFC9"
HARM = "#F5C9AE"
NEUTRAL = "#E6E9ED"

OTHERS = ("#332288", "#44AA99", "#AA4499", "#999933", "#882255", "#117733", "#6699CC", "#664400")
"""For whole scenarios side by side."""
DASHES = ("solid", "dash", "dashdot", "longdash")
SHADES = ((0, "#F7FBFF"), (0.5, "#8FC0E0"), (1, "#08457E"))
"""A colour scale for maps."""

_COLUMNS = {
    "S": SUSCEPTIBLE,
    "E": EXPOSED,
    "E0": "#B8A100",
    "I": INFECTIOUS,
    "I_p": INFECTIOUS,
    "infectious": INFECTIOUS,
    "new_infections": EXPOSED,
    "infected_total": "#882255",
    "A": CARRIER,
    "I_a": CARRIER,
    "Q": ISOLATED,
    "X": ISOLATED,
    "D_a": ISOLATED,
    "D_p": "#332288",
    "R": RECOVERED,
    "U_a": RECOVERED,
    "U_p": "#999933",
    "deaths": INK,
    **{f"I{n}": colour for n, colour in enumerate((INFECTIOUS, CARRIER, *OTHERS[0:1], *OTHERS[3:]), 1)},
}


def of(column: str) -> str:
    """The colour of a model's column. Those that are no compartment describe the measures."""
    return _COLUMNS.get(column, MEASURES)


def faint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"

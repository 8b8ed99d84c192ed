"""A Dash app that computes nothing: `/N` is a slider and N graphs, each with one ready-made line."""

import numpy as np
from dash import Dash, Input, Output, dcc, html

from epidash.ui.figure import typed_array

app = Dash(__name__, suppress_callback_exceptions=True, update_title=None, health_endpoint="healthz")
app.layout = html.Div([dcc.Location(id="address"), html.Div(id="page")])
server = app.server
_CURVES = [typed_array(np.exp(-(((np.arange(400) - centre) / 40) ** 2))) for centre in range(400)]


@app.callback(Output("page", "children"), Input("address", "pathname"))
def _page(path):
    count = int(path[1:])
    graphs = [dcc.Graph(id=f"graph-{count}-{index}", style={"height": 380}) for index in range(count)]
    slider = dcc.Slider(0, 399, 1, value=100, marks=None, id=f"slider-{count}", updatemode="drag")
    return [slider, html.Div(graphs, style={"display": "grid", "gridTemplateColumns": "1fr 1fr"})]


for _count in range(1, 8):
    app.callback(
        [Output(f"graph-{_count}-{index}", "figure") for index in range(_count)], Input(f"slider-{_count}", "value")
    )(lambda value, count=_count: [{"data": [{"y": _CURVES[value]}], "layout": {"uirevision": 1}}] * count)

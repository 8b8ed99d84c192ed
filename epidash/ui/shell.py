"""The HTML around a page: navigation, the home page, and each model's equations and assumptions."""

from typing import Any

import jinja2
from markupsafe import Markup

from epidash import __version__
from epidash.models.params import declarations
from epidash.ui import _home, _menu, catalogue
from epidash.ui.markup import to_html

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("epidash.ui"), autoescape=True, undefined=jinja2.StrictUndefined
)
_templates.filters["markup"] = lambda text: Markup(to_html(text))


def render(path: str, root: str, template: str = "", **dash_parts: Any) -> str:
    """The document for `path`: a page, the home page for "", or else a page that says it is missing.

    A plain page of another kind names its own `template`.
    """
    page = catalogue.pages().get(path)
    template = template or ("page.html" if page else "missing.html" if path else "home.html")
    return _templates.get_template(template).render(
        page=page,
        here=path,
        pages=catalogue.pages().values(),
        menu=_menu.entries(),
        menu_groups=_menu.groups(),
        chart=_home.chart,
        symbols=[d for d in declarations(page.params).values() if d.symbol] if page else [],
        root=root,
        version=__version__,
        **dash_parts,
    )

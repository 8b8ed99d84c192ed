"""The little markup that page text may hold: `t_{I}`, `x^{2}` and `**bold**`. assets/text.js reads it too."""

import html
import re

_MARK = re.compile(r"_\{([^}]*)\}|\^\{([^}]*)\}|\*\*(.+?)\*\*(?!\*)")


def plain(users_text: str) -> str:
    """Text from a user, made safe to put among markup. It looks the same."""
    return re.sub(r"([_^](?=\{)|\*(?=\*))", "\\1\u2060", users_text)


def to_html(text: str) -> str:
    """Escaped HTML, in the subset that Plotly's labels also take."""

    def tag(match: re.Match[str]) -> str:
        which = match.lastindex or 1
        name = ("sub", "sup", "b")[which - 1]
        return f"<{name}>{_MARK.sub(tag, match[which])}</{name}>"

    return _MARK.sub(tag, html.escape(text, quote=False))

"""The few shapes that a picture is made of."""

from html import escape

from batchwright.handouts.palette import INK

WIDTH = 1100
_PATTERNS = "".join(
    f'<pattern id="{name}" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate({angle})">'
    f'<rect width="6" height="6" fill="{ground}"/><rect width="{line}" height="6" fill="{ink}"/></pattern>'
    for name, angle, ground, line, ink in (
        ("closed", 45, "#f1f3f5", 1.2, "#ced4da"),
        ("down", -45, "#dee2e6", 2.2, "#868e96"),
    )
)


def sheet(parts: list[str], height: float) -> str:
    """A whole picture."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:.0f}" '
        f'viewBox="0 0 {WIDTH} {height:.0f}" role="img" aria-label="Gantt chart" '
        f'font-family="Arial, Helvetica, sans-serif" font-size="12" fill="{INK}"><defs>{_PATTERNS}</defs>'
        f'<rect width="{WIDTH}" height="{height:.0f}" fill="#fff"/>{"".join(parts)}</svg>'
    )


def box(left: float, top: float, width: float, height: float, fill: str, style: str = "") -> str:
    """A rectangle."""
    return f'<rect x="{left:.2f}" y="{top:.1f}" width="{width:.2f}" height="{height:.1f}" fill="{fill}" {style}/>'


def line(path: str, colour: str, width: float = 1) -> str:
    """A path that is not filled."""
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def text(left: float, baseline: float, words: str, style: str = "") -> str:
    """One line of text."""
    # XML has no way to write these two.
    plain = words.translate({0xFFFE: None, 0xFFFF: None})
    return f'<text x="{left:.1f}" y="{baseline:.1f}" {style}>{escape(plain)}</text>'


def group(kind: str, parts: list[str]) -> str:
    """Parts that belong together, such as the lines of one label."""
    return f'<g class="{kind}">{"".join(parts)}</g>'

"""The colours of a picture's bars, which are those of the browser app."""

from batchwright.charts.bars import Gantt

INK = "#1b2733"
MUTED = "#5b6875"
LATE = "#b03a00"
# From Okabe and Ito and from Paul Tol, for colour-blind readers.
_COLOURS = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#332288",
    "#f0e442",
    "#882255",
    "#9adfc9",
    "#663300",
    "#ffccaa",
]


def colours_of(gantt: Gantt) -> dict[str, str]:
    """Each product's own colour, or else one by its place in the list."""
    return {name: _COLOURS[position % len(_COLOURS)] for position, name in enumerate(gantt.products)} | gantt.colours


def ink_on(colour: str) -> str:
    """Black or white, whichever can be read on this colour."""
    return "#000" if _luminance(colour) > 0.19 else "#fff"


def is_pale(colour: str) -> bool:
    """Whether it would be lost on white paper without an outline."""
    return _luminance(colour) > 0.7


def _luminance(colour: str) -> float:
    red, green, blue = (float((channel / 255) ** 2.2) for channel in bytes.fromhex(colour[1:]))
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue

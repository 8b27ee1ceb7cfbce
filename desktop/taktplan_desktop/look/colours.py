"""Every colour of the window and of paper. Free of Qt."""

from dataclasses import dataclass

from taktplan.model import Plan

# Okabe and Ito's colours, then some of Paul Tol's: both sets are made for colour-blind readers.
ROUTE_COLOURS = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#ddcc77",
    "#6f5fc6",
    "#999933",
    "#aa4499",
    "#88ccbb",
    "#8c8c8c",
)


def route_colour(index: int) -> str:
    """The colour of the route at this place in the plan."""
    return ROUTE_COLOURS[index % len(ROUTE_COLOURS)]


def route_colours(plan: Plan) -> dict[str, str]:
    """Each route's colour. Routes that are switched off count, so the others keep theirs."""
    return {route.name: route_colour(index) for index, route in enumerate(plan.routes)}


def mixed(colour: str, ground: str, share: float) -> str:
    """This share of a colour, laid over a ground."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(ground[1:]), strict=True)
    return "#" + bytes(round(share * own + (1 - share) * other) for own, other in pairs).hex()


def ink_on(colour: str) -> str:
    """Near-black or white, whichever reads better on this colour."""
    red, green, blue = ((byte / 255) ** 2.2 for byte in bytes.fromhex(colour[1:]))
    return "#11161d" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.2 else "#ffffff"


@dataclass(frozen=True, slots=True)
class Colours:
    """One theme. `page` lies under tables and charts, and `window` around them."""

    window: str
    page: str
    stripe: str
    line: str
    text: str
    quiet: str
    faint: str
    accent: str
    selected: str
    error: str
    error_page: str
    warning_page: str


LIGHT = Colours(
    window="#f2f4f7",
    page="#ffffff",
    stripe="#f6f8fa",
    line="#dadfe6",
    text="#1b2430",
    quiet="#5a6778",
    faint="#98a2b0",
    accent="#1769c0",
    selected="#dbeafc",
    error="#b3261e",
    error_page="#fde7e5",
    warning_page="#fff3d6",
)
DARK = Colours(
    window="#23272e",
    page="#191c21",
    stripe="#1e2228",
    line="#383e48",
    text="#e4e8ee",
    quiet="#a0abb9",
    faint="#6a7482",
    accent="#62a8f5",
    selected="#23405f",
    error="#ff9d94",
    error_page="#4a2321",
    warning_page="#44371a",
)

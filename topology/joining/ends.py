"""The places at which elements can be joined, and the joints between them."""

from dataclasses import dataclass
from enum import StrEnum

from ifcplumb.topology.geometry import Point, direction, point_at
from ifcplumb.topology.model import Body, Element, Pipe, Port

SAME_POINT_M = 0.002


class JoinMethod(StrEnum):
    PORT = "port"  # the model's own link
    END = "end"  # two ends or ports at one place
    SIDE = "side"  # an end on the side of a pipe
    BODY = "body"  # an end at the body of a fitting, device or fixture
    REACH = "reach"  # a stub that stops short of a fixture with no ports
    PROJECT = "project"  # named in the project file


@dataclass(slots=True, eq=False)
class End:
    """A pipe's end, a point on its side, or a port or a point of any other element."""

    element: Element
    position: Point | None
    station: float = 0.0  # along a pipe
    outward: Point | None = None  # known only at a pipe's ends
    port: Port | None = None
    is_joined: bool = False


@dataclass(frozen=True, slots=True)
class Joint:
    first: End
    second: End
    method: JoinMethod
    gap_m: float


def span(pipe: Pipe) -> float:
    """The station of a pipe's far end. One of no length still has two ends."""
    return pipe.length_m or 1.0


def radius_m(element: Element) -> float:
    return element.diameters.rough / 2000 if isinstance(element, Pipe) else 0.0


def pipe_ends(pipe: Pipe) -> tuple[End, End]:
    path = pipe.path
    if not path:
        return End(pipe, None), End(pipe, None, span(pipe))
    return (
        End(pipe, path[0], 0.0, direction(path[1], path[0])),
        End(pipe, path[-1], span(pipe), direction(path[-2], path[-1])),
    )


def body_ends(body: Body) -> tuple[End, ...]:
    return tuple([End(body, port.position, 0.0, None, port) for port in body.ports])


def end_at(ends: tuple[End, ...], station: float) -> End:
    """The place at a station of the pipe with these two ends."""
    pipe = ends[0].element
    assert isinstance(pipe, Pipe)
    for end in ends:
        if abs(end.station - station) <= SAME_POINT_M:
            return end
    return End(pipe, point_at(pipe.path, station), round(station, 6))

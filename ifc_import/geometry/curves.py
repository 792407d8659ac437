"""Curves and profiles as points."""

import math
from dataclasses import dataclass

import numpy as np

from ifcplumb.ifc_import import limits
from ifcplumb.ifc_import.entity import Entity
from ifcplumb.ifc_import.geometry.frames import Frames, Matrix, Points, ShapeError, Unsupported, apply

_ARC_STEP = math.radians(3.75)  # a chord is then within 0.02 % of its arc
_ROUND = 0.03


@dataclass(frozen=True, slots=True)
class Profile:
    outline: Points
    centre: Points
    outer: float | None  # diameters, if it is round
    inner: float | None


def as_points(coordinates: object) -> Points:
    points = np.array(coordinates, dtype=float)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not len(points):
        raise ShapeError("unreadable")
    return points if points.shape[1] == 3 else np.column_stack([points, np.zeros(len(points))])


def sweep(start: float, end: float) -> Points:
    if not abs(end - start) < 100:
        raise ShapeError("not-a-number")
    return np.linspace(start, end, max(math.ceil(abs(end - start) / _ARC_STEP - 1e-6), 1) + 1)


def _on_circle(frame: Matrix, radius: float, start: float, end: float) -> Points:
    angles = sweep(start, end)
    return apply(frame, radius * np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))]))


def arc_through(a: Points, b: Points, c: Points) -> Points:
    u, v = b - a, c - a
    normal = np.cross(u, v)
    if normal @ normal < 1e-16 * (u @ u) * (v @ v) or not normal.any():
        return np.array([a, b, c])
    centre = a + np.cross((u @ u) * v - (v @ v) * u, normal) / (2 * normal @ normal)
    x = a - centre
    y = np.cross(normal / np.linalg.norm(normal), x)
    angles = sweep(0.0, math.atan2((c - centre) @ y, (c - centre) @ x) % math.tau)
    arc: Points = centre + np.outer(np.cos(angles), x) + np.outer(np.sin(angles), y)
    return arc


def circle_of(points: Points) -> tuple[Points, float] | None:
    """The centre and diameter of a flat outline, if it is a circle or a polygon that stands for one."""
    corners = np.unique(points[:, :2].round(9), axis=0)
    if len(corners) < 6:
        return None
    mean = corners.mean(axis=0)
    shifted = corners - mean
    system = np.column_stack([2 * shifted, np.ones(len(shifted))])
    centre = np.linalg.lstsq(system, (shifted**2).sum(axis=1), rcond=None)[0][:2]
    radii = np.linalg.norm(shifted - centre, axis=1)
    if np.ptp(radii) > _ROUND * radii.max():
        return None
    return np.array([*(mean + centre), 0.0]), 2 * float(radii.max())


class Curves:
    def __init__(self, frames: Frames, angle_unit: float) -> None:
        self._frames, self.angle_unit = frames, angle_unit
        self._profiles: dict[int, Profile] = {}

    def points(self, curve: Entity, depth: int = 0) -> Points:
        if depth > limits.MOST_SHAPE_DEPTH:
            raise ShapeError("cyclic")
        kind = curve.is_a()
        if kind == "IfcPolyline":
            return as_points([point.get_argument(0) for point in curve.get_argument(0)])
        if kind == "IfcIndexedPolyCurve":
            return _indexed(curve)
        if kind == "IfcCircle":
            return _on_circle(self._frames.axes(curve.get_argument(0)), curve.get_argument(1), 0.0, math.tau)
        if kind == "IfcTrimmedCurve":
            return self._trimmed(curve)
        if kind in ("IfcCompositeCurve", "Ifc2DCompositeCurve"):
            parts: list[Points] = []
            for segment in curve.get_argument(0):
                if not segment.is_a("IfcCompositeCurveSegment"):
                    raise Unsupported
                part = self.points(segment.get_argument(2), depth + 1)
                parts.append(part if segment.get_argument(1) else part[::-1])
            return np.concatenate(parts)
        raise Unsupported

    def directrix(self, curve: Entity, start: float | None, end: float | None) -> Points:
        """Exporters fill the parameters of a bounded curve at random, so only an unbounded one is trimmed by them."""
        if start is not None and end is not None:
            if curve.is_a() == "IfcLine":
                return np.array([_on_line(curve, start), _on_line(curve, end)])
            if curve.is_a() == "IfcCircle":
                frame = self._frames.axes(curve.get_argument(0))
                return _on_circle(frame, curve.get_argument(1), start * self.angle_unit, end * self.angle_unit)
        return self.points(curve)

    def profile(self, profile: Entity) -> Profile:
        step_id = profile.id()
        if step_id not in self._profiles:
            self._profiles[step_id] = self._profile(profile)
        return self._profiles[step_id]

    def _profile(self, profile: Entity) -> Profile:
        kind = profile.is_a()
        if kind in ("IfcCircleProfileDef", "IfcCircleHollowProfileDef"):
            frame, radius = self._frames.axes(profile.get_argument(2)), profile.get_argument(3)
            inner = 2 * (radius - profile.get_argument(4)) if "Hollow" in kind else None
            return Profile(apply(frame, radius * _UNIT_CIRCLE), frame[:3, 3], 2 * radius, inner)
        if profile.is_a("IfcRectangleProfileDef"):
            frame, x, y = self._frames.axes(profile.get_argument(2)), profile.get_argument(3), profile.get_argument(4)
            corners = as_points([(-x, -y), (x, -y), (x, y), (-x, y)]) / 2
            return Profile(apply(frame, corners), frame[:3, 3], None, None)
        if kind in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
            outline = self.points(profile.get_argument(2))
            if not np.isfinite(outline).all():
                raise ShapeError("not-a-number")
            circle = circle_of(outline)
            if circle is None:
                return Profile(outline, (outline.min(axis=0) + outline.max(axis=0)) / 2, None, None)
            hole = circle_of(self.points(profile.get_argument(3)[0])) if "Voids" in kind else None
            return Profile(outline, *circle, hole[1] if hole else None)
        raise Unsupported

    def _trimmed(self, curve: Entity) -> Points:
        basis, agrees = curve.get_argument(0), curve.get_argument(3)
        trims = [_trim(curve.get_argument(index), curve.get_argument(4)) for index in (1, 2)]
        if basis.is_a() == "IfcLine":
            return np.array([_on_line(basis, trim) if isinstance(trim, float) else trim for trim in trims])
        if basis.is_a() != "IfcCircle":
            raise Unsupported
        frame = self._frames.axes(basis.get_argument(0))
        angles = []
        for trim in trims:
            local = None if isinstance(trim, float) else (trim - frame[:3, 3]) @ frame[:3, :3]
            angles.append(float(trim) * self.angle_unit if local is None else math.atan2(local[1], local[0]))
        sign = 1 if agrees else -1
        turn = (sign * (angles[1] - angles[0])) % math.tau
        return _on_circle(
            frame, basis.get_argument(1), angles[0], angles[0] + sign * (turn if turn > 1e-9 else math.tau)
        )


_UNIT_CIRCLE = as_points([(math.cos(math.tau * k / 16), math.sin(math.tau * k / 16)) for k in range(16)])


def _indexed(curve: Entity) -> Points:
    points, segments = as_points(curve.get_argument(0).get_argument(0)), curve.get_argument(1)
    if not segments:
        return points
    parts = []
    for segment in segments:
        own = points[np.array(segment.get_argument(0)) - 1]
        parts.append(arc_through(*own) if segment.is_a() == "IfcArcIndex" else own)
    return np.concatenate(parts)


def _on_line(line: Entity, parameter: float) -> Points:
    start, vector = as_points([line.get_argument(0).get_argument(0)])[0], line.get_argument(1)
    along = as_points([vector.get_argument(0).get_argument(0)])[0]
    point: Points = start + along / np.linalg.norm(along) * vector.get_argument(1) * parameter
    return point


def _trim(choices: tuple[Entity, ...], master: str) -> float | Points:
    points = [choice for choice in choices if choice.is_a() == "IfcCartesianPoint"]
    parameters = [choice for choice in choices if choice.is_a() != "IfcCartesianPoint"]
    if points and (master != "PARAMETER" or not parameters):
        point: Points = as_points([points[0].get_argument(0)])[0]
        return point
    return float(parameters[0].get_argument(0))

"""A pump's curve against that of its system."""

from ifcplumb.calc.supply_results import PumpChoice, PumpResult
from ifcplumb.export.drawing import layers
from ifcplumb.export.drawing.chart import Chart, finished, legend
from ifcplumb.export.drawing.labels import Label
from ifcplumb.export.drawing.sheet import Circle, Drawing, Layer, Line, Shape
from ifcplumb.export.wording import Wording
from ifcplumb.topology.message import say

_POINTS = 40
_SYSTEM = Layer("CHART-SYSTEM", "#333333", 0.35)
_FULL = Layer("CHART-PUMP", "#1560bd", 0.5)
_ONE = Layer("CHART-ONE-PUMP", "#7fa8d9", 0.3)
_SLOWED = Layer("CHART-SLOWED", "#1b6e4b", 0.35, (2.5, 1.2))
_POINT = Layer("CHART-DUTY", "#d62718", 0.53)


def pump_chart(pump: PumpResult, wording: Wording) -> Drawing | None:
    choice, head = pump.choice, pump.head_m
    if choice is None or not head:
        return None
    model = say("pump.example", model=choice.model) if choice.is_example else choice.model
    title = wording("drawing.pump-title", purpose=say(f"purpose.{pump.purpose}"), system=pump.system, model=model)
    static = head if pump.static_head_m is None else pump.static_head_m
    return duty_chart(title, choice, pump.flow_l_s, head, static, wording)


def duty_chart(
    title: str, choice: PumpChoice, flow_l_s: float, head: float, static: float, wording: Wording
) -> Drawing:
    duty = flow_l_s * 3.6
    widest = 1.05 * max(duty, choice.curve[-1].flow_l_s * 3.6 * choice.count)
    top = 1.1 * max(head, *(point.head_m for point in choice.curve))
    chart = Chart(widest, 0.0, top, wording)

    def curve(layer: Layer, count: int, speed: float) -> Line:
        return Line(
            layer, tuple(chart.at(3.6 * one.flow_l_s * count * speed, one.head_m * speed**2) for one in choice.curve)
        )

    rise = head - static
    flows = [widest * number / _POINTS for number in range(_POINTS + 1)]
    system = sorted({(duty, head), *((flow, static + rise * (flow / duty) ** 2) for flow in flows)})
    curves = {wording("drawing.pump-full", count=choice.count): curve(_FULL, choice.count, 1.0)}
    if choice.count > 1:
        curves[wording("drawing.pump-one")] = curve(_ONE, 1, 1.0)
    if choice.speed:
        curves[wording("drawing.pump-slowed", speed=100 * choice.speed)] = curve(_SLOWED, choice.count, choice.speed)
    curves[wording("drawing.pump-system")] = Line(
        _SYSTEM, tuple(chart.at(*one) for one in system if 0 <= one[1] <= top)
    )
    points = {"drawing.pump-duty": (duty, head)}
    if choice.operating:
        points["drawing.pump-operating"] = 3.6 * choice.operating.flow_l_s, choice.operating.head_m
    drawn: list[Shape] = [*curves.values(), *(Circle(_POINT, chart.at(*point), 0.7) for point in points.values())]
    drawn += chart.axes(wording("drawing.pump-flow"), wording("drawing.pump-head"))
    drawn += legend([(words, line.layer) for words, line in curves.items()])
    labels = [
        Label(
            chart.at(x, y),
            ((wording(key), layers.NAMES), (wording("drawing.pump-point", flow=x, head=y), layers.NAMES)),
        )
        for key, (x, y) in points.items()
    ]
    return finished(title, [], drawn, labels)

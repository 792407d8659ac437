"""From a heat network's file to the inputs of its calculation."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from ifcplumb.calc.heat import design as inputs
from ifcplumb.calc.heat import fluids
from ifcplumb.calc.heat.coefficients import Coefficients
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.outdoors import heat_schema as keys
from ifcplumb.outdoors.heat_consumers import INDOOR_C, INDUSTRIAL_C, ConsumerReader
from ifcplumb.outdoors.heat_routes import RouteReader, checked_coefficients
from ifcplumb.outdoors.loaded import Loaded, Loader
from ifcplumb.project.toml_file import KeyPath, Origin, validated
from ifcplumb.topology.errors import Text
from ifcplumb.topology.outdoors.rings import dead_ends

_LOCAL_C, _HOT_WATER_C = 95.0, 60.0
_BREAK_C = {"closed": 70.0, "open": 60.0}  # 4.6
_ROUNDING_C = 0.5


def load_heat(source: Path | Mapping[str, object], review: Review) -> Loaded[inputs.HeatDesign]:
    origin, data = Origin.of(source, "heat")
    loader = _HeatLoader(origin, validated(keys.HeatFile, data, origin), review)
    design = loader.design()
    return loader.loaded(design, [one.input for one in loader.routes], source)


class _HeatLoader(Loader):
    def __init__(self, origin: Origin, file: keys.HeatFile, review: Review) -> None:
        super().__init__(origin, review)
        self.file, self.routes = file, list[RouteReader]()
        self._coefficients = Coefficients(
            checked_coefficients(file.coefficients, origin, ("coefficients",)), review.notes
        )

    def design(self) -> inputs.HeatDesign:
        file, climate = self.file, self._climate()
        if not file.water and (file.consumers or file.pipes or not file.steam):
            raise self.required((), "[water]")
        water = self._water(file.water, climate) if file.water else None
        steam = self._steam(file.steam) if file.steam else None
        model = next((one.input.model[0] for one in self.routes if one.input.model), None)
        name = file.name or Path(self.origin.name).stem
        return inputs.HeatDesign(
            name, climate, file.site.site(), water, steam, self._coefficients, self.pumps(file.pumps), model
        )

    def _below(self, path: KeyPath, value: float, other: str, limit: float) -> None:
        if value >= limit:
            raise self.origin.error(
                path,
                Text(
                    "{value} must be below {other}, which is {limit}", value=value, other=other, limit=round(limit, 2)
                ),
            )

    def _climate(self) -> inputs.Climate:
        row = self.file.climate
        self._below(("climate", "design_c"), row.design_c, "mean_c", row.mean_c)
        if row.hot_water_days and row.hot_water_days < row.days:
            self._below(("climate", "days"), row.days, "hot_water_days", row.hot_water_days)
        hours = tuple(sorted(row.hours_below))
        is_ordered = all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(hours))
        if not is_ordered or any(own > 24 * row.days for frost, own in hours if frost < inputs.SEASON_END_C):
            cause = Text(
                "the hours must add up as the temperature rises, and stay within the season's {hours}",
                hours=24 * row.days,
            )
            raise self.origin.error(("climate", "hours_below"), cause)
        climate = inputs.Climate(**row.model_dump(exclude_none=True))
        return replace(climate, hours_below=hours, hot_water_days=max(climate.hot_water_days, row.days))

    def _water(self, row: keys.WaterKeys, climate: inputs.Climate) -> inputs.WaterDesign:
        file, assume = self.file, self.review.notes.assume
        self._below(("water", "return_c"), row.return_c, "supply_c", row.supply_c)
        if not file.consumers:
            raise self.required((), "[[consumers]]")
        self.routes.append(reader := RouteReader(self.origin, file, self._coefficients, self.review))
        route, consumers = reader.route([one.node for one in file.consumers], "supply"), []
        for number, one in enumerate(file.consumers):
            own = self._coefficients.changed(checked_coefficients(one, self.origin, ("consumers", number)))
            node = reader.input.node(one.node, ("consumers", number, "node"))
            consumers.append(ConsumerReader(self, number, one, climate, own).consumer(node, row.indoor_c))
        is_industrial = sum(one.heating_kw * (1 if one.industrial else -1) for one in consumers) > 0
        local = row.local_c or (_LOCAL_C if row.return_c < _LOCAL_C < row.supply_c else row.supply_c)
        if row.local_c is None and local < row.supply_c:
            assume("water.local_c", local, "heat.usual-local")
        if row.hot_water_c is None and row.system == "open":
            assume("water.hot_water_c", _HOT_WATER_C, "heat.usual-hot-water")
        hot = row.hot_water_c or _HOT_WATER_C
        water = inputs.WaterDesign(
            route,
            tuple(consumers),
            inputs.Source(**dict(file.source)),
            row.system == "open",
            row.supply_c,
            row.return_c,
            local,
            row.indoor_c or (INDUSTRIAL_C if is_industrial else INDOOR_C),
            hot,
            row.least_supply_c or max(_BREAK_C[row.system], hot * (row.system == "open")),
            row.heater_return_c,
            row.regulation,
            inputs.TapWater(**dict(file.tap_water)) if file.tap_water else None,
        )
        self._check_temperatures(water)
        return water

    def _check_temperatures(self, water: inputs.WaterDesign) -> None:
        self._below(("water", "return_c"), water.return_c, "local_c", water.local_c)
        self._below(("water", "indoor_c"), water.indoor_c, "return_c", water.return_c)
        if water.local_c > water.supply_c:
            self._below(("water", "local_c"), water.local_c, "supply_c", water.supply_c)
        if not any(one.hot_water_kw for one in water.consumers):
            return
        least = max(water.least_supply_c, _BREAK_C["open" if water.is_open else "closed"])
        if water.supply_c < water.least_supply_c or water.least_supply_c < least:
            key = "supply_c" if water.supply_c < water.least_supply_c else "least_supply_c"
            raise self.origin.error(
                ("water", key), Text("hot water needs a supply of at least {least} °C (4.6)", least=least)
            )
        self._below(("water", "heater_return_c"), water.heater_return_c, "least_supply_c", water.least_supply_c)

    def _steam(self, row: keys.SteamKeys) -> inputs.SteamDesign:
        origin, boiling = replace(self.origin, under=("steam",)), fluids.boiling_c(row.pressure_mpa + fluids.AIR_MPA)
        if row.temperature_c is not None and row.temperature_c < boiling - _ROUNDING_C:
            cause = Text(
                "this is water: at {pressure} MPa over the air's pressure steam is at least {boiling} °C",
                pressure=row.pressure_mpa,
                boiling=round(boiling, 1),
            )
            raise origin.error(("temperature_c",), cause)
        reader = RouteReader(origin, row, self._coefficients, self.review)
        if (first := self.routes and self.routes[0].input) and first.model and reader.input.is_of_a_model:
            if reader.input.path != first.path:
                raise origin.error(("network", "file"), Text("the steam and the water must be in one model"))
            reader.input.model = first.model
        self.routes.append(reader)
        route = reader.route([one.node for one in row.consumers], "steam")
        dead = dead_ends(route.network)
        if ring := [one.id for number, one in enumerate(route.network.mains) if number not in dead]:
            raise origin.error(
                ("pipes",),
                Text("a steam network must be branched, and these make a ring: {names}", names=", ".join(ring[:10])),
            )
        users = tuple(
            inputs.SteamUser(
                one.name or str(number + 1),
                reader.input.node(one.node, ("consumers", number, "node")),
                one.flow_t_h / 3.6,
                one.pressure_mpa,
                one.returned_percent / 100,
            )
            for number, one in enumerate(row.consumers)
        )
        own = row.model_dump(include={"diversity", "condensate", "tank_mpa", "seasonal", "tested"})
        return inputs.SteamDesign(
            route, users, row.pressure_mpa, row.temperature_c and max(row.temperature_c, boiling), **own
        )

"""A consumer's loads: given, from a sized building, or from its area and residents (2.1 to 2.4)."""

from ifcplumb.calc.heat import loads
from ifcplumb.calc.heat.coefficients import Coefficients
from ifcplumb.calc.heat.design import Climate, Consumer
from ifcplumb.calc.heat.tables import heating_w_m2, hot_water_w
from ifcplumb.outdoors.heat_schema import Consumers
from ifcplumb.outdoors.loaded import Loader
from ifcplumb.topology.errors import InputError, Text
from ifcplumb.topology.message import Message, say

INDOOR_C, INDUSTRIAL_C = 18.0, 16.0  # 4.8
_BETA, _INDUSTRIAL_BETA = 0.8, 1.0  # appendix 1


class ConsumerReader:
    def __init__(
        self, loader: Loader, number: int, row: Consumers, climate: Climate, coefficients: Coefficients
    ) -> None:
        self._loader, self._row, self._climate, self._coefficients = loader, row, climate, coefficients
        self._path, self._name = ("consumers", number), row.name or str(number + 1)
        self._storeys = row.storeys or (loader.building(row.results).fire.storeys if row.results else None)
        self._bases: list[Message] = []

    def _error(self, key: str, cause: Text) -> InputError:
        return self._loader.origin.error((*self._path, key), cause)

    def consumer(self, node: str, indoor_c: float | None) -> Consumer:
        row = self._row
        for key, needed in (("built k1 k2", "area_m2"), ("hot_water_l_day public_l_day by_table", "residents")):
            if row.model_fields_set & set(key.split()) and getattr(row, needed) is None:
                raise self._loader.required(self._path, needed)
        heating, ventilation = self._heating_kw()
        mean, peak = self._hot_water_kw()
        if not heating + ventilation + mean:
            cause = Text("it has no load: give heating_kw, ventilation_kw, hot_water_kw, area_m2, residents or results")
            raise self._loader.origin.error(self._path, cause)
        if row.height_m is None and not self._storeys:
            raise self._loader.origin.error(
                self._path, Text("give storeys or height_m: the pressure must fill its system")
            )
        return Consumer(
            self._name,
            node,
            say("heat.bases", bases=tuple(dict.fromkeys(self._bases))),
            heating,
            ventilation,
            mean,
            peak,
            (self._storeys or 0) * self._coefficients["storey_m"] if row.height_m is None else row.height_m,
            row.indoor_c or (INDUSTRIAL_C if row.industrial else indoor_c or INDOOR_C),
            (_INDUSTRIAL_BETA if row.industrial else _BETA) if row.beta is None else row.beta,
            self._coefficients,
            **row.model_dump(
                include={"industrial", "tanks", "uninterrupted", "central", "connection", "formula", "needed_head_m"}
            ),
        )

    def _heating_kw(self) -> tuple[float, float]:
        """Formulas (1) and (2)."""
        row = self._row
        if row.area_m2 is None:
            self._bases += [say("heat.of-given")] * bool(row.heating_kw or row.ventilation_kw)
            return row.heating_kw or 0.0, row.ventilation_kw or 0.0
        if row.heating_kw is not None:
            raise self._error(
                "heating_kw", Text("give {first} or {second}, not both", first="heating_kw", second="area_m2")
            )
        if not (self._storeys and row.built):
            raise self._loader.required(self._path, "built" if self._storeys else "storeys")
        if (specific := heating_w_m2(row.built, self._storeys, self._climate.design_c)) is None:
            raise self._error("area_m2", Text("appendix 2 runs from -5 to -55 °C; give heating_kw"))
        k1, k2 = loads.K1 if row.k1 is None else row.k1, loads.K2[row.built] if row.k2 is None else row.k2
        self._bases.append(say("heat.of-area", area=row.area_m2, specific=specific, k1=k1, k2=k2))
        dwellings = specific * row.area_m2 / 1000
        return dwellings * (1 + k1), k1 * k2 * dwellings if row.ventilation_kw is None else row.ventilation_kw

    def _hot_water_kw(self) -> tuple[float, float]:
        """The mean and the peak."""
        row, mean, peak = self._row, self._row.hot_water_kw, self._row.hot_water_peak_kw
        if (given := [key for key in ("hot_water_kw", "residents", "results") if getattr(row, key) is not None])[1:]:
            raise self._error(given[0], Text("give {first} or {second}, not both", first=given[0], second=given[1]))
        if row.results:
            hot = self._loader.building(row.results).demand.hot
            if not hot.heat_mean_kw:
                raise self._error("results", Text("this building draws no central hot water"))
            mean, peak = hot.heat_mean_kw, max(hot.heat_peak_kw, hot.heat_mean_kw) if peak is None else peak
            self._bases.append(say("heat.of-results", file=row.results))
        elif row.residents:
            mean = self._of_residents(row.residents)
        elif mean or peak:
            self._bases.append(say("heat.of-given"))
        mean = (peak or 0.0) / loads.PEAK_FACTOR if mean is None else mean
        if peak is not None and (peak < mean or (peak and not mean)):
            raise self._error(
                "hot_water_peak_kw", Text("it does not fit a mean load of {mean} kW", mean=round(mean, 1))
            )
        return mean, loads.PEAK_FACTOR * mean if peak is None else peak

    def _of_residents(self, residents: float) -> float:
        """Formula (3), or (4) with appendix 3."""
        row = self._row
        if (norm := row.hot_water_l_day) is None:
            raise self._loader.required(self._path, "hot_water_l_day")
        public = loads.PUBLIC_L_DAY if row.public_l_day is None else row.public_l_day
        if not row.by_table:
            self._bases.append(say("heat.of-residents", residents=residents, norm=norm, public=public))
            return loads.hot_water_kw(residents, norm + public, self._climate.cold_water_c)
        if norm not in (known := hot_water_w(bool(public))):
            raise self._error(
                "hot_water_l_day",
                Text("appendix 3 has the norms {norms}", norms=", ".join(f"{one:g}" for one in known)),
            )
        self._bases.append(say("heat.of-table", residents=residents, specific=known[norm]))
        return residents * known[norm] / 1000

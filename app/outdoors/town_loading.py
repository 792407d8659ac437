"""From a town's file to the inputs of its calculation."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path

from ifcplumb.calc.codes.edition import load_edition
from ifcplumb.calc.fire.jets_by_class import works_rows
from ifcplumb.calc.fire.tables import fire_tables
from ifcplumb.calc.outdoors.review import Review
from ifcplumb.calc.pressure_design import BuildingUse
from ifcplumb.calc.town import design as inputs
from ifcplumb.calc.town.demand import CODE
from ifcplumb.calc.town.hydraulics import free_head_m
from ifcplumb.calc.town.tables import PipeMaterial, amenities, materials
from ifcplumb.outdoors import town_schema as keys
from ifcplumb.outdoors.loaded import Loaded, Loader
from ifcplumb.outdoors.network_input import NetworkInput
from ifcplumb.project.toml_file import KeyPath, Origin, validated
from ifcplumb.project.values import consumer_id
from ifcplumb.topology.errors import Text
from ifcplumb.topology.kinds import Material, System
from ifcplumb.topology.message import Translated, say
from ifcplumb.topology.model import Diameters
from ifcplumb.topology.outdoors.network import Main

_OF_MODELS = {
    Material.STEEL: "steel-unlined",
    Material.CAST_IRON: "iron-unlined",
    Material.CONCRETE: "concrete-pressed",
}
_SMALLEST_WORKS_M3 = 500


def load_town(source: Path | Mapping[str, object], review: Review) -> Loaded[inputs.TownDesign]:
    origin, data = Origin.of(source, "town")
    loader = _TownLoader(origin, validated(keys.TownFile, data, origin), review)
    return loader.loaded(loader.design(), [loader.input], source)


class _TownLoader(Loader):
    def __init__(self, origin: Origin, file: keys.TownFile, review: Review) -> None:
        super().__init__(origin, review)
        self.file, self.input = file, NetworkInput[keys.Nodes, keys.Pipes](origin, file.network, review)

    def design(self) -> inputs.TownDesign:
        file, error = self.file, self.origin.error
        named = [*(one.node for one in (*file.consumers, file.plant) if one), *file.fire.nodes]
        network = self.input.read(
            file.nodes, file.pipes, named, lambda one: one.system in (None, System.COLD, System.FIRE)
        )
        rows = {own: row for own, (_, row) in self.input.node_rows.items()}
        pipes = tuple(map(self._pipe, network.mains))
        dry = frozenset(own for own, row in rows.items() if not row.hydrant)
        if not any(one.draw for one in pipes):
            raise error(("pipes",), Text("every draw is zero, so the residents get no water"))
        if len(dry) == len(network.nodes):
            raise error(("nodes",), Text("no node has a hydrant"))
        if file.station.pumps_by_hour and not any(file.station.pumps_by_hour):
            raise error(("station", "pumps_by_hour"), Text("no pump ever runs"))
        usual = Counter(one.material for one in pipes).most_common(1)[0][0]
        lines = self._choice(materials().get(file.conduits.material or "", usual), file.conduits, ("conduits",))
        fires = tuple(self.input.node(one, ("fire", "nodes")) for one in file.fire.nodes)
        return inputs.TownDesign(
            name=file.name or Path(self.origin.name).stem,
            source=file.town.source,
            districts=tuple(self._district(number, one) for number, one in enumerate(file.districts)),
            town_storeys=file.town.storeys,
            unaccounted_percent=file.town.unaccounted_percent,
            shares=file.town.hourly_percent,
            consumers=tuple(self._consumer(number, one) for number, one in enumerate(file.consumers)),
            plant=self._plant(file.plant) if file.plant else None,
            fire=inputs.FirePlan(**file.fire.model_dump(exclude={"nodes"}), nodes=fires),
            network=network,
            pipes=pipes,
            storeys=tuple((one.id in rows and rows[one.id].storeys) or file.town.storeys for one in network.nodes),
            free_heads_m={own: row.free_head_m for own, row in rows.items() if row.free_head_m is not None},
            without_hydrants=dry,
            least_size=file.network.least_dn,
            most_trials=file.network.most_trials,
            conduits=inputs.Conduits(file.conduits.length_m, file.conduits.count, lines),
            tower=inputs.TowerPlan(**dict(file.tower)),
            station=inputs.StationPlan(**dict(file.station)),
            reservoirs=inputs.ReservoirPlan(**dict(file.reservoirs)),
            pumps=self.pumps(file.pumps),
        )

    def _district(self, number: int, row: keys.Districts) -> inputs.District:
        for key in ("k_day", "alpha"):
            if not (getattr(row, key) or getattr(amenities()[row.amenities], key)):
                raise self.required(("districts", number), key)
        return inputs.District(row.name or str(number + 1), **row.model_dump(exclude={"name"}))

    def _pipe(self, main: Main) -> inputs.PipeChoice:
        number, row = self.input.pipe_rows.get(main.id, (0, keys.Pipes()))
        material = materials()[row.material or self.file.network.material or self._modelled(main)]
        choice = self._choice(material, row, ("pipes", number))
        size, bore = choice.size, choice.bore_mm
        if bore is None and main.drawn and main.drawn.rough and self.input.keeps_drawn:
            size, bore = _drawn(main.drawn, material)
        return inputs.PipeChoice(material, size, bore, row.draw)

    def _modelled(self, main: Main) -> str:
        told = main.pieces[0][0].material if main.pieces else None
        if not (own := told and ("polymer" if told.is_plastic else _OF_MODELS.get(told))):
            raise self.required(("network",), "material")
        self.review.notes.assume("network.material", own, "town.material-of-model", material=told)
        return own

    def _choice(self, material: PipeMaterial, row: keys.Pipes | keys.Conduits, path: KeyPath) -> inputs.PipeChoice:
        bores = {one.size: one.bore_mm for one in material.sizes}
        if row.dn and not row.bore_mm and row.dn not in bores:
            sizes = ", ".join(map(str, bores))
            cause = Text(
                "{material} comes in {sizes}; for another size give bore_mm too", material=material.id, sizes=sizes
            )
            raise self.origin.error((*path, "dn"), cause)
        return inputs.PipeChoice(material, row.dn, row.bore_mm or bores.get(row.dn or 0))

    def _consumer(self, number: int, row: keys.Consumers) -> inputs.Consumer:
        path, edition = ("consumers", number), load_edition(CODE)
        if sum(one is not None for one in (row.count, row.day_m3, row.results)) != 1 or (row.count and not row.kind):
            raise self.origin.error(path, Text("give one of these: kind with count, day_m3, or results"))
        kind = row.kind and self.origin.checked(
            (*path, "kind"), lambda one: consumer_id(one, edition.consumers), row.kind
        )
        day, basis, peak = row.day_m3 or 0.0, say("town.of-given"), 0.0
        use = fire_tables(edition).use_of(kind) if kind else BuildingUse.PUBLIC
        storeys, volume, indoor = row.storeys, row.volume_m3, row.indoor_fire_l_s
        head = None
        if kind and row.count:
            own = edition.consumers[kind]
            day = row.count * (own.mean_day_total_l or 0.0) / 1000
            basis = say(
                "town.of-norm", kind=Translated(own.name_en, own.name_ru), count=row.count, norm=own.mean_day_total_l
            )
            basis = say("clause.one-source", clause=basis) if (own.sources or 0) < 2 else basis
        if row.results:
            built = self.building(row.results)
            day, peak, basis = (
                built.demand.total.day_m3,
                built.demand.total.hour_m3_h,
                say("town.of-results", file=row.results),
            )
            if not day:
                raise self.origin.error((*path, "results"), Text("this building draws no water"))
            use, storeys, volume = built.fire.use or use, storeys or built.fire.storeys, volume or built.fire.volume_m3
            indoor = built.fire.flow_l_s if indoor is None and built.fire.decided else indoor
            head = built.street_head_m
        return inputs.Consumer(
            row.name or kind or str(number + 1),
            self.input.node(row.node, (*path, "node")),
            day,
            basis,
            self._shares(row, path),
            peak,
            free_head_m(storeys) if head is None and storeys else head,
            bool(kind and edition.consumers[kind].period == "watering"),
            use,
            storeys,
            volume,
            row.outdoor_fire_l_s,
            indoor,
        )

    def _shares(self, row: keys.Consumers, path: KeyPath) -> tuple[float, ...] | None:
        if row.hours and row.hourly_percent:
            raise self.origin.error(path, Text("give hours or hourly_percent, not both"))
        if not row.hours:
            return row.hourly_percent
        start, length = row.hours[0], (row.hours[1] - row.hours[0]) % inputs.HOURS or inputs.HOURS
        return tuple(((hour - start) % inputs.HOURS < length) / length for hour in range(inputs.HOURS))

    def _plant(self, row: keys.Plant) -> inputs.Plant:
        buildings = tuple(
            inputs.Workshop(one.name or str(number + 1), one.outdoor_fire_l_s, self._indoor_l_s(number, one))
            for number, one in enumerate(row.buildings)
        )
        return inputs.Plant(
            self.input.node(row.node, ("plant", "node")),
            row.shifts,
            row.workers,
            row.showering_percent,
            row.process_m3_shift,
            row.hot_shops,
            row.domestic_percent,
            row.area_ha,
            buildings,
        )

    def _indoor_l_s(self, number: int, row: keys.Workshops) -> float:
        """By table 7.2, for the worst class if none is given. It lacks those that need none by the older code."""
        path = "plant", "buildings", number
        if row.indoor_fire_l_s is not None:
            return row.indoor_fire_l_s
        if not (row.volume_m3 and row.resistance and row.category):
            raise self.origin.error(path, Text("give indoor_fire_l_s, or volume_m3, resistance and category"))
        found = works_rows(load_edition(CODE), row.resistance, row.category, row.structural_class, row.volume_m3)
        needs_none = row.volume_m3 < _SMALLEST_WORKS_M3 or (row.resistance in ("I", "II") and row.category in "GD")
        if not (found or needs_none):
            raise self.origin.error(path, Text("table 7.2 of SP 10.13130 has no such building; give indoor_fire_l_s"))
        flow = max((int(one["jets"]) * float(one["jet_l_s"]) for one in found), default=0.0)
        reason = "town.works-indoor" if found else "town.works-no-indoor"
        self.review.notes.assume("plant.buildings.indoor_fire_l_s", flow, reason, name=row.name or str(number + 1))
        return flow


def _drawn(drawn: Diameters, material: PipeMaterial) -> tuple[int | None, float]:
    """The size, if it is one of the guide's, and the bore."""
    stated = (drawn.outer or drawn.drawn) if material.is_by_outer else drawn.nominal
    own = next((one for one in material.sizes if stated and abs(one.size - stated) < 1), None)
    if drawn.inner or own:
        return own.size if own else None, drawn.inner or (own.bore_mm if own else 0.0)
    if drawn.nominal:
        return None, drawn.nominal
    # Only its outside is known.
    own = max((one for one in material.sizes if one.bore_mm < drawn.rough), key=lambda one: one.size, default=None)
    return (own.size, own.bore_mm) if own and own.bore_mm > 0.8 * drawn.rough else (None, 0.9 * drawn.rough)

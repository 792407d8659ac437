"""A parametric apartment house, and the small samples that it wrote."""

from ifcplumb.export.ifc_document import Export
from ifcplumb.sample_models.house import apartment_house, tower_house

__all__ = ["Export", "apartment_house", "tower_house"]

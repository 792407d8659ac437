"""Small models for the tests, and ways to spoil them."""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import ifcplumb
from ifcplumb.export.ifc_document import Document
from ifcplumb.sample_models import Export, products
from ifcplumb.sample_models.sketch import Sketch
from ifcplumb.topology.kinds import System

COLD, HOT, WASTE = System.COLD, System.HOT, System.WASTE
STEEL, IRON = products.STEEL, products.CAST_IRON


def residents(count, **tables):
    """A project with apartments-bath consumers and central hot water."""
    supply = {"hot_water": "central"} | tables.pop("supply", {})
    return {"consumers": [{"kind": "apartments-bath", "count": count}], "supply": supply, **tables}


class Model(Sketch):
    """Storeys 3 m apart from level 0, on which plumbing is sketched."""

    def __init__(self, storeys=1, **export):
        self.document = Document("Test", Export(**export))
        for number in range(storeys):
            self.document.add_floor(f"L{number}", 3.0 * number)
        super().__init__(self.document)
        self._content = None

    def tap(self, at, product=products.BASIN, system=COLD, **others):
        """A fixture on the floor below a point, with its tap at that point."""
        x, y, z = at
        taps = {system: at} | {System(name): point for name, point in others.items()}
        return self.fixture(product, (x, y - 0.1, z // 3 * 3 if z >= 0 else 0.0), taps)

    @property
    def content(self):
        if self._content is None:
            self.write()
            self._content = self.document.finish()
        return self._content

    def size(self, project=None):
        return size(self.content, project)

    def inspect(self, project=None):
        return inspect(self.content, project)


@contextmanager
def saved(*contents):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"model{i}.ifc") for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        yield paths


def size(content, project=None):
    with saved(content) as paths:
        return ifcplumb.size(paths, project=project)


def inspect(content, project=None):
    with saved(content) as paths:
        return ifcplumb.inspect(paths, project=project)


def enrich(content, project=None, lang="en"):
    with saved(content) as (path,):
        ifcplumb.size(path, project=project, output=path.parent / "out", formats=["ifc"], lang=lang)
        return (path.parent / "out" / path.name).read_bytes()


def pipe(results, guid):
    (found,) = [one for one in results.pipes if one.guid == guid]
    return found


def findings(results, rule):
    return [one for one in results.findings if one.rule == rule]


def faults(results):
    """Errors and warnings. A sketch with no valves or slopes has its notes."""
    return [one for one in results.findings if one.severity != "info"]


def verdict(results, rule):
    (found,) = [one.verdict for one in results.rules if one.rule == rule]
    return found


def unchecked(results, rule):
    return [one.reason.key for one in results.not_checked if one.rule == rule]


def assumed(results):
    return [one.reason.key for one in results.assumptions]


def loads(results):
    return {one.guid: (one.system, one.fixtures, one.flow_l_s and round(one.flow_l_s, 6)) for one in results.pipes}


def without(content, *classes):
    return re.sub(rb"(?m)^#\d+= ?(?:%s)\(.*\n" % "|".join(classes).upper().encode(), b"", content)


def run(*arguments, cwd=None, env=None, **options):
    """The command line, as a process of its own."""
    environment = os.environ | {"LANGUAGE": "en", "PYTHONIOENCODING": "utf-8"} | (env or {})
    command = [sys.executable, "-m", "ifcplumb", *map(str, arguments)]
    encoding = environment["PYTHONIOENCODING"]
    return subprocess.run(command, capture_output=True, encoding=encoding, cwd=cwd, env=environment, **options)


def step(data, schema="IFC4", unit="#2=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);", more_units=""):
    """A file round hand-written entities. #5 is the context, #8 a placement at the origin, #9 the direction up."""
    return f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('{schema}'));
ENDSEC;
DATA;
#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#5),#3);
{unit}
#3=IFCUNITASSIGNMENT((#2{more_units}));
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#7,$);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCAXIS2PLACEMENT3D(#6,$,$);
#8=IFCLOCALPLACEMENT($,#7);
#9=IFCDIRECTION((0.,0.,1.));
{data}
ENDSEC;
END-ISO-10303-21;
"""


EXTRUSION = "#21=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.016);\n#20=IFCEXTRUDEDAREASOLID(#21,#7,#9,2.);"


def one_pipe(shape=EXTRUSION, name="Pipe", identifier="Body", placement="#8", items="#20", **options):
    """The pipe is #10, and its shape is #20."""
    return step(
        f"""#10=IFCPIPESEGMENT('0000000000000000000010',$,'{name}',$,$,{placement},#11,$,$);
#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
#12=IFCSHAPEREPRESENTATION(#5,'{identifier}','',({items}));
{shape}""",
        **options,
    )


def property_set(*properties, name="Vendor", on="#10", first=100):
    """Each property is the text of an entity."""
    lines = [f"#{first + 2 + i}={text};" for i, text in enumerate(properties)]
    references = ",".join(f"#{first + 2 + i}" for i in range(len(properties)))
    lines.append(f"#{first}=IFCPROPERTYSET('{first:022}',$,'{name}',$,({references}));")
    lines.append(f"#{first + 1}=IFCRELDEFINESBYPROPERTIES('{first + 1:022}',$,$,$,({on}),#{first});")
    return "\n" + "\n".join(lines)


def value(name, typed):
    return f"IFCPROPERTYSINGLEVALUE('{name}',$,{typed},$)"

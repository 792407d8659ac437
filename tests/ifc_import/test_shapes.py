import math

import numpy as np
import pytest
from kit import EXTRUSION, findings, inspect, one_pipe, property_set, size, value
from pytest import approx

import ifcplumb

ARCS = """#23=IFCCARTESIANPOINTLIST2D(((0.016,0.),(0.,0.016),(-0.016,0.),(0.,-0.016)));
#22=IFCINDEXEDPOLYCURVE(#23,(IFCARCINDEX((1,2,3)),IFCARCINDEX((3,4,1))),.F.);
#21=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#22);
#20=IFCEXTRUDEDAREASOLID(#21,$,#9,2.);"""
BENT = """#23=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(1.70710678,0.29289322,0.),(2.,1.,0.)));
#21=IFCINDEXEDPOLYCURVE(#23,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),.F.);
#20=IFCSWEPTDISKSOLID(#21,0.016,$,$,$);"""
COMPOSITE = """#27=IFCCARTESIANPOINT((1.,-1.,0.));#28=IFCCARTESIANPOINT((1.,0.,0.));
#26=IFCPOLYLINE((#28,#27));#25=IFCCIRCLE(#7,1.);
#24=IFCTRIMMEDCURVE(#25,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(1.57079633)),.T.,.PARAMETER.);
#22=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.F.,#26);#23=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#24);
#21=IFCCOMPOSITECURVE((#22,#23),.F.);
#20=IFCSWEPTDISKSOLID(#21,0.016,$,0.,1.);"""
REVOLVED = """#21=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.016);#23=IFCCARTESIANPOINT((1.,0.,0.));#24=IFCDIRECTION((0.,1.,0.));
#22=IFCAXIS1PLACEMENT(#23,#24);
#20=IFCREVOLVEDAREASOLID(#21,#7,#22,1.57079633);"""
MAPPED = """#25=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.008);#24=IFCEXTRUDEDAREASOLID(#25,#7,#9,1.);
#23=IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#24));#21=IFCREPRESENTATIONMAP(#7,#23);
#22=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#6,2.,$);
#20=IFCMAPPEDITEM(#21,#22);"""
CLIPPED = (
    EXTRUSION.replace("#20", "#22")
    + """#24=IFCPLANE(#7);#23=IFCHALFSPACESOLID(#24,.T.);
#20=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#22,#23);"""
)
BY_KERNEL = """#24=IFCCARTESIANPOINT((0.,0.));#23=IFCCARTESIANTRANSFORMATIONOPERATOR2D($,$,#24,2.);
#22=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.008);#21=IFCDERIVEDPROFILEDEF(.AREA.,$,#22,#23,$);
#20=IFCEXTRUDEDAREASOLID(#21,#7,#9,2.);"""
CYLINDER = "#20=IFCRIGHTCIRCULARCYLINDER(#7,2.,0.016);"


@pytest.mark.parametrize(
    ("shape", "length"),
    [
        *((shape, 2) for shape in (EXTRUSION, ARCS, MAPPED, CLIPPED, CYLINDER, BY_KERNEL)),
        *((shape, 1 + math.pi / 2) for shape in (BENT, COMPOSITE)),
        (REVOLVED, math.pi / 2),
    ],
)
def test_centre_line_and_diameter(shape, length):
    (pipe,) = inspect(one_pipe(shape)).pipes
    assert (pipe.length_m, pipe.drawn_mm) == (approx(length, rel=2e-4), approx(32, abs=0.05))


def test_the_kernels_mesh_comes_back_in_the_files_units():
    (pipe,) = inspect(one_pipe(BY_KERNEL, unit="#2=IFCSIUNIT(*,.LENGTHUNIT.,.DECA.,.METRE.);")).pipes
    assert (pipe.length_m, pipe.drawn_mm) == (approx(20), approx(320, abs=0.5))


def test_booleans_shorten_a_pipe_and_bore_it():
    cuts = """#25=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.0106);#26=IFCEXTRUDEDAREASOLID(#25,#7,#9,2.);
#27=IFCBOOLEANRESULT(.DIFFERENCE.,#22,#26);#30=IFCCARTESIANPOINT((0.,0.,1.5));#29=IFCAXIS2PLACEMENT3D(#30,$,$);
#24=IFCPLANE(#29);#23=IFCHALFSPACESOLID(#24,.F.);#20=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#27,#23);"""
    (pipe,) = inspect(one_pipe(EXTRUSION.replace("#20", "#22") + cuts)).pipes
    assert (pipe.length_m, pipe.outer_mm, pipe.inner_mm) == (1.5, 32, 21.2)


def test_an_axis_alone_gives_the_length():
    axis = "#21=IFCCARTESIANPOINT((3.,4.,0.));#20=IFCPOLYLINE((#6,#21));"
    (pipe,) = inspect(one_pipe(axis, "Труба PPR PN20 20х3,4", "Axis")).pipes
    assert (pipe.length_m, pipe.outer_mm, pipe.inner_mm, pipe.material) == (5, 20, 13.2, "pp")


def test_insulation_in_the_same_shape_is_not_the_pipe():
    sleeve = "#31=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.04);#30=IFCEXTRUDEDAREASOLID(#31,#7,#9,2.);"
    (pipe,) = inspect(one_pipe(EXTRUSION + sleeve, items="#30,#20")).pipes
    assert (pipe.length_m, pipe.drawn_mm) == (2, 32)


def tube(centres, sides=12, radius=0.016, capped=True):
    """A mesh swept along points in the xz plane."""
    centres = np.array(centres, dtype=float)
    tangents = np.gradient(centres, axis=0)
    tangents /= np.linalg.norm(tangents, axis=1)[:, None]
    turns = np.arange(sides) * math.tau / sides
    points = [
        centre + radius * (math.cos(turn) * np.cross(tangent, (0, 1, 0)) + math.sin(turn) * np.array((0, 1, 0)))
        for centre, tangent in zip(centres, tangents, strict=True)
        for turn in turns
    ]
    faces = []
    for base in range(0, len(points) - sides, sides):
        for k in range(sides):
            a, b = base + k, base + (k + 1) % sides
            faces += [(a, b, a + sides), (b, b + sides, a + sides)]
    for base in (0, len(points) - sides) if capped else ():
        faces += [(base, base + k, base + k + 1) for k in range(1, sides - 1)]
    coordinates = ",".join("({:.7f},{:.7f},{:.7f})".format(*point) for point in points)
    indices = ",".join(f"({a + 1},{b + 1},{c + 1})" for a, b, c in faces)
    return f"#21=IFCCARTESIANPOINTLIST3D(({coordinates}));#20=IFCTRIANGULATEDFACESET(#21,$,.T.,({indices}),$);"


QUARTER = [(math.sin(turn), 0, 1 - math.cos(turn)) for turn in np.linspace(0, math.pi / 2, 13)]


@pytest.mark.parametrize(
    ("centres", "options"),
    [
        ([(0, 0, 0), (3, 0, 4)], {}),
        ([(0, 0, 0), (3, 0, 4)], {"sides": 6, "capped": False}),
        ([(0, 0, 0), (0.006, 0, 0.008)], {}),  # shorter than it is wide
        ([(0, 0, 0), (0.016 * 2**0.5, 0, 0)], {}),  # as long as it is wide, so it has no principal axis
        (QUARTER, {}),
        (QUARTER, {"capped": False}),
    ],
)
def test_a_bare_mesh(centres, options):
    (pipe,) = inspect(one_pipe(tube(centres, **options))).pipes
    assert pipe.length_m == approx(np.linalg.norm(np.diff(centres, axis=0), axis=1).sum(), rel=1e-3)
    assert pipe.drawn_mm == approx(32, abs=0.1)


METRES = "IFCPOSITIVELENGTHMEASURE"


@pytest.mark.parametrize(
    ("name", "properties", "expected", "conflict"),
    [
        (
            "Pipe",
            [value("OuterDiameter", f"{METRES}(0.032)"), value("InnerDiameter", f"{METRES}(0.0212)")],
            (32, None, 21.2),
            False,
        ),
        ("Pipe", [f"IFCPROPERTYLISTVALUE('NominalDiameter',$,({METRES}(0.025)),$)"], (None, 25, None), False),
        (
            "Pipe",
            [f"IFCPROPERTYLISTVALUE('NominalDiameter',$,({METRES}(0.015),{METRES}(0.05)),$)"],
            (None, None, None),
            False,
        ),
        (
            "Pipe",
            [value("Наружный диаметр", "IFCREAL(32.)"), value("Толщина стенки", "IFCTEXT('4,4 мм')")],
            (32, None, 23.2),
            False,
        ),
        ("Pipe", [value("Nennweite", f"{METRES}(25.)")], (None, 25, None), False),  # millimetres, written as metres
        ("Труба 32х5.4", [], (32, None, 21.2), False),
        ("Труба стальная 25х3,2 ГОСТ 3262", [], (None, 25, None), False),
        ("Труба стальная электросварная 32х2 L=500 мм", [], (32, None, 28), False),
        ('Pipe 1"', [], (None, 25, None), False),
        ("Труба Ду25", [], (None, 25, None), False),
        ("Труба 20х3.4", [], (None, None, None), True),
        ("Pipe", [value("OuterDiameter", f"{METRES}(0.05)")], (50, None, None), True),
    ],
)
def test_diameters_beside_a_shape_of_32_mm(name, properties, expected, conflict):
    content = one_pipe(EXTRUSION + (property_set(*properties) if properties else ""), name)
    (pipe,) = inspect(content).pipes
    assert (pipe.outer_mm, pipe.nominal_mm, pipe.inner_mm) == expected
    assert bool(findings(size(content), "diameter-conflict")) == conflict


def test_the_project_file_gives_a_diameter_and_a_material():
    project = {"diameters": {"Pi*": "40x3.7"}, "materials": {"pipes": {"pipe": "PE"}}}
    (pipe,) = inspect(one_pipe(), project).pipes
    assert (pipe.outer_mm, pipe.inner_mm, pipe.material) == (40, 32.6, "pe")


def test_only_the_projects_own_length_unit_counts():
    units = "#4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#2=IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.);"
    assert inspect(one_pipe(unit=units)).pipes[0].length_m == approx(0.2)


def placed(text):
    return {"placement": "#30", "shape": EXTRUSION + text}


BROKEN = {
    "cyclic placement": placed("#30=IFCLOCALPLACEMENT(#31,#7);#31=IFCLOCALPLACEMENT(#30,#7);"),
    "dangling placement": {"placement": "#777"},
    "dangling direction": placed("#31=IFCAXIS2PLACEMENT3D(#6,#777,$);#30=IFCLOCALPLACEMENT($,#31);"),
    "zero length": {"shape": EXTRUSION.replace("2.);", "0.);")},
    "map of itself": {"shape": MAPPED.replace("(#24));", "(#20,#20));")},
    **{
        word: placed(
            f"#32=IFCDIRECTION(({word},0.,1.));#31=IFCAXIS2PLACEMENT3D(#6,#32,$);#30=IFCLOCALPLACEMENT($,#31);"
        )
        for word in ("-nan(ind)", "NaN", "1.#QNAN", "-1.#IND", "inf", "1.E999")
    },
}


@pytest.mark.parametrize("case", BROKEN)
def test_a_broken_shape_is_a_finding_on_its_element(case):
    results = size(one_pipe(**BROKEN[case]))
    (pipe,) = results.pipes
    assert (pipe.status, pipe.length_m or None) == ("unsized", None)
    assert (pipe.guid,) in [one.guids for one in findings(results, "broken-element")]


@pytest.mark.parametrize(("depth", "is_refused"), [(900, False), (1100, True)])
def test_the_limit_on_placement_depth(depth, is_refused):
    chain = "".join(f"#{1000 + i}=IFCLOCALPLACEMENT(#{999 + i if i else 8},#7);\n" for i in range(depth))
    content = one_pipe(EXTRUSION + chain, placement=f"#{999 + depth}")
    if is_refused:
        with pytest.raises(ifcplumb.InputError, match="nested more than 1000"):
            size(content)
    else:
        assert size(content).pipes[0].length_m == 2

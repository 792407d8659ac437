import pytest
from kit import EXTRUSION, findings, inspect, one_pipe, property_set, size, step, value

SANITARY, PROXY, FURNITURE = "IFCSANITARYTERMINAL", "IFCBUILDINGELEMENTPROXY", "IFCFURNITURE"


def element(name, ifc_class=PROXY, predefined="$", more=""):
    return step(f"#10={ifc_class}('0000000000000000000010',$,'{name}',$,$,#8,$,$,{predefined});{more}")


def kind_of(content, project=None):
    return next((fixture.kind for fixture in inspect(content, project).fixtures), None)


NAMES = {
    "wc": [
        "Унитаз подвесной на инсталляции",
        "ADSK_Унитаз_Инсталляция",
        "WC P-trap",
        "Water Closet - Flush Tank",
        "Wand-WC",
        "Cuvette suspendue",
        "Inodoro",
        "Vaso sanitário",
    ],
    "basin": [
        "Тумба с раковиной",
        "Умывальник+сифон",
        "Умывальник 600 (1 отверстие)",
        "Lavatory-Vanity:Oval",
        "Handwaschbecken1",
        "Lave-mains",
        "Lavamanos",
        "Lavatório",
    ],
    "bath": ["Ванна со смесителем", "BathTub 1700", "Eckbadewanne", "Baignoire", "Bañera", "Banheira", "Bath/Shower"],
    "shower": ["Душевой поддон", "Shower Stall", "Duschwanne", "Receveur de douche", "Plato de ducha", "Chuveiro"],
    "sink": ["Мойка двойная", "Kitchen Sink with Faucet", "Küchenspüle", "Évier", "Fregadero", "Pia de cozinha"],
    "bidet": ["Биде напольное", "Гигиенический душ"],
    "urinal": ["Писсуар", "Urinoir", "Mictório"],
    "washing_machine": ["Машина стиральная", "Waschmaschine", "Lave-linge", "Lavadora"],
    "floor_drain": ["Трап 50", "Floor Drain", "Bodenablauf", "Ralo"],
    None: [
        *("Grab Bar", "Toilet Paper Holder", "Vanity Cabinet-Double Door Sink Unit", "Counter Top w Sink Hole"),
        *(
            "Зеркало для ванной",
            "Поручень для унитаза",
            "Shower Door",
            "Bathroom Cabinet",
            "Sink Cabinet",
            "WC-Trennwand",
        ),
        *("Зеркало над раковиной", "Душевая перегородка", "Toilet Door", "Tub Chair", "Meuble sous vasque"),
        *("Тумба под раковину", "Heat sink", "Воздушная завеса", "Piano", "Steel tube"),
    ],
}


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind, names in NAMES.items() for name in names])
def test_fixtures_by_name(kind, name):
    assert (kind_of(element(name)), kind_of(element(name, FURNITURE))) == (kind, kind)


@pytest.mark.parametrize(
    ("name", "predefined", "kind"),
    [
        ("SAN-01", ".URINAL.", "urinal"),
        ("Kitchen sink", ".BATH.", "sink"),
        ("Sink 600", ".WASHHANDBASIN.", "basin"),
        ("Gäste-WC Waschtisch", ".WASHHANDBASIN.", "basin"),
        ("Wash basin 1 tap hole", ".WASHHANDBASIN.", "basin"),
        ("WC grab bar", ".TOILETPAN.", None),
        ("Grab bar", ".TOILETPAN.", None),
        ("SAN-01", ".NOTDEFINED.", None),
    ],
)
def test_name_against_predefined_type(name, predefined, kind):
    assert kind_of(element(name, SANITARY, predefined)) == kind


def test_kind_on_the_type_in_a_classification_or_in_a_property():
    typed = """#20=IFCSANITARYTERMINALTYPE('0000000000000000000020',$,'T',$,$,$,$,$,$,.BIDET.);
#21=IFCRELDEFINESBYTYPE('0000000000000000000021',$,$,$,(#10),#20);"""
    classified = """#20=IFCCLASSIFICATIONREFERENCE($,'23.45','Urinals',$,$,$);
#21=IFCRELASSOCIATESCLASSIFICATION('0000000000000000000021',$,$,$,(#10),#20);"""
    labelled = property_set(value("ADSK_Наименование", "IFCTEXT('Умывальник')"))
    assert [kind_of(element("X", more=more)) for more in (typed, classified, labelled)] == ["bidet", "urinal", "basin"]


@pytest.mark.parametrize("key", ["Изделие 7", "изделие*", "0000000000000000000010"])
def test_the_project_file_names_an_element(key):
    content = element("Изделие 7:4711")
    assert kind_of(content) is None
    results = size(content, {"elements": {key: "Bath-With-Heater"}})
    assert [(one.kind, one.row) for one in results.fixtures] == [("bath", "bath_with_heater")]


def test_an_ignored_element_and_an_entry_that_matches_nothing():
    results = size(element("WC"), {"elements": {"WC": "ignore", "Unitaz": "wc"}})
    assert (results.fixtures, len(findings(results, "project-file"))) == ((), 1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1251", "utf-16"])
def test_users_extend_the_vocabulary(tmp_path, encoding):
    words = tmp_path / "words.csv"
    words.write_bytes("Наши слова\r\n\r\nSubject;Value;Term\r\nelement;WC;компакт*\r\n;;\r\n".encode(encoding))
    assert kind_of(element("Компакт-бис"), {"vocabulary": str(words)}) == "wc"


def in_system(name, predefined="$"):
    return f"""{EXTRUSION}#30=IFCDISTRIBUTIONSYSTEM('0000000000000000000030',$,'{name}',$,$,$,{predefined});
#31=IFCRELASSIGNSTOGROUP('0000000000000000000031',$,$,$,(#10),$,#30);"""


SYSTEMS = {
    "cold": [
        "В1",
        "B1 2",
        "Хозяйственно-питьевой противопожарный",
        "Domestic Cold Water 3",
        "Kaltwasser",
        "Eau froide",
        "Água fria",
    ],
    "hot": ["Т3", "ГВС", "DomesticHotWater", "Warmwasser", "Eau chaude sanitaire", "Agua caliente", "Água quente"],
    "circulation": ["Т4", "ГВС циркуляция", "Hot Water Return", "Zirkulation", "Bouclage ECS"],
    "waste": ["К1", "Канализация хозяйственно-бытовая", "Sanitary 12", "Schmutzwasser", "Eaux usées", "Esgoto"],
    "fire": ["В2", "Fire Protection Wet", "Löschwasser"],
    "rain": ["К2", "Ливневая канализация", "Regenwasser", "Aguas pluviales"],
    "left out": ["Т1", "Т11", "Отопление", "Hydronic Supply", "Heating hot water", "Gas", "Chilled water"],
    None: ["Система 5", "Water supply"],
}


@pytest.mark.parametrize(("system", "name"), [(system, name) for system, names in SYSTEMS.items() for name in names])
def test_systems_by_name(system, name):
    assert next((pipe.system for pipe in inspect(one_pipe(in_system(name))).pipes), "left out") == system


@pytest.mark.parametrize(
    ("name", "predefined", "system", "is_doubted"),
    [
        ("T4 1", "DOMESTICHOTWATER", "circulation", False),
        ("K2 1", "SEWAGE", "rain", False),
        ("Drainage 1", "STORMWATER", "rain", False),
        ("Т3 Горячая вода с циркуляцией", "HEATING", "hot", False),
        ("ХВС корпус К1", "NOTDEFINED", "cold", False),
        ("Domestic Hot Water Heating", "DOMESTICHOTWATER", "hot", True),
        ("Cold water", "CHILLEDWATER", "left out", True),
    ],
)
def test_a_systems_name_against_its_type(name, predefined, system, is_doubted):
    results = size(one_pipe(in_system(name, f".{predefined}.")))
    assert next((pipe.system for pipe in results.pipes), "left out") == system
    assert bool(findings(results, "system-conflict")) == is_doubted


@pytest.mark.parametrize("name", ["Hot dip galvanised pipe", "Труба горячедеформированная", "Труба водо-газопроводная"])
def test_how_a_pipe_was_made_is_not_its_system(name):
    assert [pipe.system for pipe in inspect(one_pipe(name=name)).pipes] == [None]


@pytest.mark.parametrize("name", ["Absperrarmatur", "Клапан смесителя", "Mixer isolation"])
def test_a_stop_valve_is_no_tap(name):
    assert [one.kind for one in inspect(element(name, "IFCVALVE", ".ISOLATING.")).devices] == ["valve"]


def test_system_by_predefined_type_property_or_override():
    by_property = EXTRUSION + property_set(value("SystemType", "IFCLABEL('Hot water')"), name="MagiCAD Pset_Pipe")
    assert inspect(one_pipe(in_system("S5", ".SEWAGE."))).pipes[0].system == "waste"
    assert inspect(one_pipe(by_property)).pipes[0].system == "hot"
    assert inspect(one_pipe(in_system("Отопление")), {"systems": {"отопление": "Cold"}}).pipes[0].system == "cold"


@pytest.mark.parametrize("predefined", ["GUTTER", "CULVERT"])
def test_gutters_and_culverts_are_left_out_and_counted(predefined):
    results = size(one_pipe().replace("#11,$,$)", f"#11,$,.{predefined}.)"))
    assert (results.pipes, [one.count for one in results.left_out]) == ((), [1])


def test_a_material_that_is_the_systems_name_is_passed_over():
    assigned = "#40=IFCMATERIAL('В1',$,$);#41=IFCRELASSOCIATESMATERIAL('0000000000000000000041',$,$,$,(#10),#40);"
    assert inspect(one_pipe(EXTRUSION + assigned, "Tubo de cobre")).pipes[0].material == "copper"


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("С/У", "bathroom"),
        ("Спальня 2", "living"),
        ("Gruppenbüro", "office"),
        ("Cozinha", "kitchen"),
        ("Salle de bains", "bathroom"),
        ("Aseo", "toilet"),
    ],
)
def test_rooms(name, kind):
    assert (
        inspect(step(f"#10=IFCSPACE('0000000000000000000010',$,'1',$,$,#8,$,'{name}',$,$,$);")).spaces[0].kind == kind
    )

import zipfile

import openpyxl
import pytest

from tests.formats.field_files import lay
from tui_sesame.errors import SesameError
from tui_sesame.formats.tables.coordinates import match_names, read_coordinates
from tui_sesame.geo.position import Position

METRES = {"A1": Position(0, 0), "B2": Position(-18.5, 7.25)}
DEGREES = {"A1": Position(45.5, -22.25, 902, True), "B2": Position(-3.125, 10.5, 7, True)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A1\t0\t0\nB2\t-18.5\t7.25\n", METRES),
        ("Survey 2024\n\nNorthing;Remark;Station;Easting\n0;ok;A1;0\n7,25;ok;B2;-18,5\n", METRES),
        ("id,site,x (km),y (km)\n1,A1,0,0\n2,B2,-0.0185,0.00725\n3,C3,,\n", METRES),
        ("0 0 A1\n-18.5 7.25 B2\n", METRES),
        ("1 0 0\n2 -18.5 7.25\n", {"1": METRES["A1"], "2": METRES["B2"]}),
        (
            'fid,Lat,Lon,TEM,East_utm,North_utm,Elevation_m\n"1",-22.25,45.5,A1,"5","7","902"\n'
            '"2",10.5,356.875,B2,"6","8","7"\n',
            DEGREES,
        ),
        (
            "name;latitude;longitude;z\nA1;22°15'00\"S;45°30' E;902\nB2;N 10,5°;3° 7.5' W;7\n",
            DEGREES,
        ),
    ],
)
def test_tables_as_people_type_them(tmp_path, text, expected):
    assert read_coordinates(*lay(tmp_path, text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A 45.791 -22.855\nB 45.792 -22.856\n", "look like degrees"),
        ("name,lat,lon\nA,7472219,581293\n", "line 2: latitude .* is not on Earth"),
        ("name,x,y\nA,1,2\nB,3,4\nA,5,6\n", "line 4: A is already in another place"),
        ("name,x,y\nA,1,2\nB,3,4o\nC,5,6\n", 'line 3: expected metres north .* "4o"'),
        ("name,f0,a0\nA,1,2\n", "no coordinates among the columns name, f0, a0"),
        ("name,north,east\nA,about 1,2\nB,3,4\nC,5,6\n", r"line \d: "),
        ("0.5 1.5\n2.5 3.5\n", "cannot tell which columns"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, text, message):
    with pytest.raises(SesameError, match=message):
        read_coordinates(*lay(tmp_path, text))


@pytest.mark.parametrize(
    ("table", "wanted", "expected"),
    [
        (["UT_STN1", "UT_STN15"], ["STN15", "STN1", "STN5"], ["UT_STN15", "UT_STN1", None]),
        (["L3_01", "L3_010"], ["L3_01conv.SAF.hv"], ["L3_01"]),
        (["st5"], ["ST05"], ["st5"]),
        (["L1_03"], ["L1_03D"], [None]),
        (["L1_03", "L1_03D"], ["L1_03Dconv"], [None]),
        (["AA_S1", "BB_S1"], ["S1"], [None]),
        (["S1"], ["S1_am", "S1_pm"], [None, None]),
        (["1", "3"], ["no1", "L3_07"], ["1", None]),
    ],
)
def test_names_match_only_where_one_reading_is_possible(table, wanted, expected):
    matches = match_names(table, wanted)
    assert [matches.get(name) for name in wanted] == expected


SANTIAGO = (-70.612333, -33.451222)


def first_of(tmp_path, text, sites=(), **options):
    """The first position of a table, and the codes of the findings."""
    table = read_coordinates(*lay(tmp_path, text), sites, **options)
    return next(iter(table.values())), [finding.code for finding in table.findings]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Sitio,Lat Sur,Long Oeste\nA,33.451222,70.612333", []),
        ("name,Lat (°S),Lon (°O)\nA,33.451222,70.612333", ["hemisphere_assumed"]),
        ("name,lat,NS,lon,EO\nA,33.451222,S,70.612333,O", []),
        ("name,lat,lon,lat_ref,lon_ref\nA,33.451222,70.612333,S,W", []),
        ("name,lat,lon,hemisphere\nA,33.451222,70.612333,SW", []),
        ("name,lat (S negative),lon (west positive)\nA,-33.451222,70.612333", []),
        ("name,lat (o),lon (o)\nA,-33.451222,-70.612333", []),
        ("name,lon,lat\nA,33.451222S,70.612333W", ["axes_swapped"]),
        ("name,Latitude,,,Longitude,,\n,d,m,s,d,m,s\nA,-33,27,4.4,-70,36,44.4", []),
        ("Ad,Enlem (G),min,sec,Boylam (B),min,sec\nA,33,27,4.4,70,36,44.4", []),
        ("No,Coordinates,\n,Lat,Lon\n7,-33.451222,-70.612333", []),
        ("name,lat (ddmm.mmm),lon (dddmm.mmm)\nA,3327.0733S,07036.7400W", []),
        ("name,lat (dd.mmss),lon (dd.mmss)\nA,-33.27044,-70.36444", []),
        ("name,lat,lon,Lat (DMS),Lon (DMS)\nA,-33.451222,-70.612333,33 27 04 S,70 36 44 W", []),
        ("name lat lon\nOld Quay 33° 27' 04.4\" S 70° 36' 44.4\" W", []),
        ("A,33°27'04.4\"S,70°36'44.4\"W", []),
        ("A,70.612333,W,33.451222,S\nB,70.62,W,33.46,S", []),
        ("name,X,Y\nA,70°36'44.4\"W,33°27'04.4\"S", []),
        ("xcoord,ycoord,name\n-70.612333,-33.451222,A\n-71.9,-34.8,B", ["degrees_assumed"]),
        ('name,coordinates\nA,"-33.451222, -70.612333"', ["axes_assumed"]),
        ('name,"lon, lat"\nA,"-70.612333,-33.451222"', []),
        ("name;position\nA;S33 27.0733 W70 36.740", []),
        ("WKT,name\nPOINT (-70.612333 -33.451222),A", ["degrees_assumed"]),
        ("Datum PSAD56\nname,lat,lon\nA,-33.451222,-70.612333", ["datum_not_applied"]),
    ],
)
def test_degrees_in_any_form(tmp_path, text, codes):
    position, found_codes = first_of(tmp_path, text)
    assert (position.geographic, found_codes) == (True, codes)
    assert (position.x, position.y) == pytest.approx(SANTIAGO, abs=2e-6)


@pytest.mark.parametrize(
    ("text", "system", "codes"),
    [
        ("N°,Punto,UTM E,UTM N\n1,A,581293,4472219", "", []),
        ("N,Punto,E,N\n1,A,581293,4472219\n2,B,581182,4472207", "", []),
        ("Nokta;Y (Sağa);X (Yukarı)\nA;581.293;4.472.219", "", []),
        ("name,easting,northing\nA,33T 581293.00 m E,4472219.00 m N", "EPSG:32633", []),
        ("name,UTM\nA,33T 581293 4472219", "EPSG:32633", []),
        ("Punto,Huso,Este,Norte\nA,19 sur,581293,4472219", "EPSG:32719", []),
        ("name,East_utm33N,North_utm33N\nA,581293,4472219", "EPSG:32633", []),
        ("EPSG:25833\nname,x,y\nA,581293,4472219", "EPSG:25833", []),
        ("A 33 581293 4472219\nB 33 581182 4472207", "", ["hemisphere_unknown"]),
        ("Road at km 12\nname,x,y\nA,581293,4472219", "", []),
        (f"All in feet\nname,x,y\nA,{581293 / 0.3048},{4472219 / 0.3048}", "", []),
        ("点名,X,Y\nA,581293,4472219", "", ["axes_assumed"]),
    ],
)
def test_metres_in_any_form(tmp_path, text, system, codes):
    table = read_coordinates(*lay(tmp_path, text))
    assert (table.system, [finding.code for finding in table.findings]) == (system, codes)
    assert not table["A"].geographic
    assert (table["A"].x, table["A"].y) == pytest.approx((581293, 4472219), abs=1e-6)


def test_a_zone_with_s_is_a_band_only_where_the_south_is_sea(tmp_path):
    def system(zone, north_m):
        text = f"name,zone,east,north\nA,{zone},500000,{north_m}"
        return read_coordinates(*lay(tmp_path, text)).system

    sicily, santiago, patagonia = (
        system("33S", 4150000),
        system("19S", 6297000),
        system("19S", 4150000),
    )
    assert (sicily, santiago, patagonia) == ("EPSG:32633", "EPSG:32719", "")


def test_several_zones_become_degrees(tmp_path):
    text = "name,zone,east,north\nA,32N,500000,0\nB,33N,500000,0"
    table = read_coordinates(*lay(tmp_path, text))
    assert [(p.x, p.y, p.geographic) for p in table.values()] == [(9, 0, True), (15, 0, True)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name lat lon\nA 43.77 11.25\nB 43.78 11.26\nST 2 43.77 11.25",
            'line 4: .*"11.25" is left',
        ),
        ("name code x y z\nA red 10 20 5\nB 30 40 6", "line 3: has 4 cells under 5"),
        ("name,lat,lon,\nA,45,9,19", "line 2: the latitude has 1 and the longitude 2"),
        ("name,x,y,,\nA,45,1,5,2", 'line 2: "5" in column 4 has no heading'),
        ("name,lat,lon,elev,notes\nA,45,123,9,190", '"45,123" may be one number'),
        ("name,x,y,notes\nA,221.33,5,157.11", '"5,157.11" may be one number'),
        ("name x y z notes\nA 250 548.4 4767382.4 256.8", "column 2 may hold a part"),
        ("name,lat old,lat,lon\nA,43.1,43.2,11.2", '"lat old" .* and "lat" .* each give'),
        ("name,lat,lon,alt,elev\nA,43.1,11.2,5,50", "each give the elevation"),
        ("name,lat,lon,elev\nA,43.1,11.2,ca. 50", 'line 2: expected an elevation .* "ca. 50"'),
        ("name,lat (Z),lon\nA,43.1,11.2", '"z" in the heading .* is not understood'),
        ("name,lat (rad),lon (rad)\nA,0.7,0.2", '"rad" in the heading'),
        ("name,lat (DMS),lon (DMS)\nA,43.1512,11.2030", "line 2: .* minutes set apart"),
        ("name,east (yd),north (yd)\nA,0,0\nB,30,40", 'the unit "yd"'),
        ("name,lat,lon\nA,43 61 00 N,11 10 00 E", "line 2: expected a latitude"),
        ("name,lat,lon\nA,33.4S,70.6W\nB,33.5,70.7W", "line 3: the hemisphere .* in doubt"),
        ("name,lat,lon\nA,22.5S,17.1O", "O may be west .* or east"),
        ("name,lat,lon,side\nA,33.4,70.6,S", '"side" holds compass letters'),
        ("Coordinates are south and west\nname,lat,lon\nA,33.4,70.6", "may give the hemisphere"),
        ("name,x,y\nA,11.25,43.77\nB,16.87,41.12", "look like degrees, but could be metres"),
        ("name,zone,x,y\nA,32,500000,5000000\nB,33,500000,5000000", "without a hemisphere"),
    ],
)
def test_what_is_not_understood_is_named(tmp_path, text, message):
    with pytest.raises(SesameError, match=message):
        read_coordinates(*lay(tmp_path, text))


def test_an_array_is_in_metres_unless_it_spans_less_than_a_degree(tmp_path):
    offset = "name,x,y\nA,51.25,63.77\nB,56.87,61.12"
    assert first_of(tmp_path, offset, is_array=True) == (Position(51.25, 63.77), [])
    assert first_of(tmp_path, "name,x,y\nA,51.2501,63.7701\nB,51.2503,63.7702", is_array=True)[
        0
    ].geographic


def test_names_come_from_the_column_that_matches_most_sites(tmp_path):
    text = (
        "Comment,Station,Lat,Lon,ID\nx,4501,50.86,4.34,A1\nx,4502,50.87,4.35,A2\nx,A3,50.88,4.36,A3"
    )
    assert list(read_coordinates(*lay(tmp_path, text), ["A1", "A2", "A3"])) == ["A1", "A2", "A3"]
    # Row numbers would match all three sites, and give each the wrong place.
    text = "No,Place,x,y\n1,ST03,30,0\n2,ST01,10,0\n3,Quay,20,0"
    assert read_coordinates(*lay(tmp_path, text), ["ST01", "ST02", "ST03"])["ST01"].x == 10


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("東京", "cp932"),
        ("Şişli", "cp1254"),
        ("北京", "gbk"),
        ("Москва", "cp1251"),
        ("Peñón", "cp1252"),
    ],
)
def test_the_code_page_is_the_one_in_which_names_match(tmp_path, name, encoding):
    (path,) = lay(tmp_path, f"name,lat,lon\n{name},35.68,139.76\n".encode(encoding))
    table = read_coordinates(path, [name])
    (finding,) = table.findings
    assert (list(table), finding.code, finding.parameters) == (
        [name],
        "encoding_guessed",
        ("encoding",),
    )
    assert encoding in finding.text
    given = read_coordinates(path, encoding=encoding)
    assert (list(given), given.findings) == ([name], ())


def test_a_wrong_code_page_does_not_hide_the_header(tmp_path):
    text = '点名 "纬度 (南)" "经度 (西)" 高程 id\nA 38°30,0\' 73°15,0\' 2196,8 1'
    assert first_of(tmp_path, text.encode("gbk"), ["A"])[0] == Position(-73.25, -38.5, 2196.8, True)


GPX = """<?xml version="1.0" encoding="ISO-8859-9"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><name>walk</name></trk>
<wpt lat="41.06" lon="28.98"><ele>95.5</ele><name>001</name><cmt>Şişli</cmt></wpt></gpx>"""
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><Placemark><name>Şişli</name>
<Point><coordinates> 28.98,41.06,95.5 </coordinates></Point></Placemark>
<Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark></Folder></kml>"""


def test_waypoints(tmp_path):
    paths = lay(tmp_path, {"a.gpx": GPX.encode("iso-8859-9"), "a.kml": KML})
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    for path in (*paths, tmp_path / "a.kmz"):
        table = read_coordinates(path, ["Şişli"])
        assert table == {"Şişli": Position(28.98, 41.06, 95.5, geographic=True)}
        assert [finding.code for finding in table.findings] == ["shapes_passed_over"]
    assert first_of(tmp_path, KML.replace("95.5", "0"))[0].elevation_m is None
    for damaged, message in (
        (GPX[:-9], "the XML is damaged"),
        (GPX.replace("28.98", "28.9x"), "expected"),
    ):
        with pytest.raises(SesameError, match=f"line 3: {message}"):
            read_coordinates(*lay(tmp_path, damaged))


def test_the_sheet_is_the_one_that_places_the_sites(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes of", 2024, 3])
    for title, name in (("2023", "OLD"), ("2024", "A")):
        sheet = workbook.create_sheet(title)
        sheet.append(["name", "x (m)", "y (m)"])
        sheet.append([name, 1.234, "2,5"])
    workbook.save(tmp_path / "a.xlsx")
    table = read_coordinates(tmp_path / "a.xlsx", ["A"])
    assert (table["A"], table.findings[0].code) == (Position(1.234, 2.5), "sheet_chosen")
    with pytest.raises(SesameError, match="several sheets"):
        read_coordinates(tmp_path / "a.xlsx")


def workbook_with(path, last_cell, *changes):
    """A workbook of one position, with each (old, new) replaced in its XML."""
    workbook = openpyxl.Workbook()
    workbook.active.append(["name", "x (m)", "y (m)", "Elevation (m)"])
    workbook.active.append(["A", 1, 2, last_cell])
    workbook.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            for old, new in changes:
                xml = xml.replace(old, new)
            archive.writestr(name, xml)
    return path


ZERO, CALCULATED = ("<v></v>", "<v>0</v>"), (' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("changes", [[], [CALCULATED], [ZERO]], ids=["none", "no flag", "zero"])
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, changes):
    """openpyxl stores no result, and XlsxWriter stores 0."""
    with pytest.raises(SesameError, match=r'a\.xlsx: the formula in cell D2 of sheet "Sheet"'):
        read_coordinates(workbook_with(tmp_path / "a.xlsx", "=B2+C2", *changes))


@pytest.mark.parametrize(
    ("result", "elevation_m"), [(ZERO, 0), (('<c r="D2"', '<c r="D2" t="str"'), None)]
)
def test_a_calculated_formula_may_be_zero_or_empty(tmp_path, result, elevation_m):
    path = workbook_with(tmp_path / "a.xlsx", "=E2", result, CALCULATED)
    assert read_coordinates(path) == {"A": Position(1, 2, elevation_m)}


def test_a_stored_carriage_return_is_a_blank(tmp_path):
    path = workbook_with(tmp_path / "a.xlsx", 3, (">A<", ">Old_x000D_\nQuay<"))
    assert list(read_coordinates(path)) == ["Old Quay"]


@pytest.mark.parametrize(
    ("system", "east_m", "north_m", "is_unknown"),
    [
        ("EPSG:2383", 500_000, 3_400_000, True),
        ("EPSG:23036", 500_000, 5_800_000, True),
        ("EPSG:4547", 500_000, 3_400_000, False),
        ("EPSG:27700", 400_000, 300_000, False),
    ],
    ids=["Xian 1980", "ED50 where no shift applies", "CGCS2000", "OSGB36"],
)
def test_a_datum_without_a_known_shift_is_reported(tmp_path, system, east_m, north_m, is_unknown):
    text = f"name,east,north\nA,{east_m},{north_m}\n"
    table = read_coordinates(*lay(tmp_path, text), system=system)
    assert [f.code for f in table.findings] == ["datum_shift_unknown"] * is_unknown


def test_a_real_survey_table(reference):
    folder = reference / "survey-jangany"
    table = read_coordinates(folder / "centroidi_loop_xyz_surveynames.csv")
    rows = match_names(table, [path.name for path in folder.glob("*.hv")]).values()
    from_north = sorted(rows, key=lambda name: -table[name].y)
    assert from_north == ["L3_05", "L3_01", "L3_02", "L3_03", "L3_04", "L3_06"]
    assert table["L3_01"] == Position(45.7961274167058, -22.855687540122, 906, geographic=True)

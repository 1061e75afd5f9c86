import io
import sys
import zipfile

import openpyxl
import pytest
from pytest import approx

from railway import InputError
from railway._files.line_table import LineTable, load_line
from railway._tables import sheets, taking_notes

LIMITS = [{"from_m": 0, "kmh": 80}]


def line_of(write, encoding="utf-8", stated=None, **tables):
    saved = {key: t.encode(encoding) if isinstance(t, str) else t for key, t in tables.items()}
    files = {key: write(data, f"{key}.csv") for key, data in saved.items()}
    keys = {f"{key}_csv": file.name for key, file in files.items()} | {"encoding": stated}
    if "speed_limits" not in tables:
        keys["speed_limits"] = LIMITS
    return load_line(LineTable(length_m=3000, **keys), next(iter(files.values())))


@pytest.mark.parametrize(
    "text",
    [
        "from_m,permille\n0,2.5\n1200,-10\n",
        "from_m;permille\r\n0;2,5\r\n1200;-10\r\n",
        'from_m,permille\n0,"2,5"\n1200,-10\n',
        "Gradients, as surveyed;;\n;;\nFROM (m);Gradient [‰];Note\n\n0;2,5;x\n;;\n1.200;−10;\n",
        "sep=;\nStart km;End km;gradient %\n0,000;1,200;0,25\n1,200;3,000;-1\n",
        "from_m,gradient (%)\n0,0.25%\n1200,-1.00%\n",
        "Permille\tFrom_m\n2.5\t0\n-10\t1,200\n",
        "Position,Gradient,Note\n[km],[%],\n0,0.25,\n1.2,-1,\n",
        "from_m,To,permille\n0,Mill,2.5\n1200,Park,-10\n",
        "km,Slope (‰)\n0,2.5\n1.2,-10\nTotal,\n",
        "Chainage,Gradient\n0+000,1 in 400\n1+200,-1 in 100\n",
        "Position;Grade\nkm 0,0;1:400 R\n1k200m;1/100 falling\n",
        "Start (ft),Gradient (1 in N)\n0,400\nStart (ft),Gradient (1 in N)\n3937.0079,-100\n",
        "Distance in metres|Incline\n0|2.5 ‰\n1.2 km|–1 %\n",
        "from_m, permille\n０, 2.5\n1 200, -1E+1\n",
    ],
)
def test_tables_as_people_keep_them_give_the_same_line(write, text):
    assert list(line_of(write, gradients=text).gradients_permille) == [(0, 2.5), (1_200_000, -10)]


@pytest.mark.parametrize("encoding", ["cp932", "utf-16", "utf-8-sig"])
def test_limits_and_stations_come_from_tables_too(write, encoding):
    line = line_of(
        write,
        encoding,
        speed_limits="制限速度\nFrom km,Limit (km/h)\n0,80\n1.5,45\n",
        stations='Station,At (m)\n仙台,1000\n"North, old",2500\n',
    )
    assert list(line.limits_kmh) == [(0, 80), (1_500_000, 45)]
    assert [each[:2] for each in line.stations] == [("仙台", 1_000_000), ("North, old", 2_500_000)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from_m;kmh\n0;80\n1,200;40", "line 3.from_m: '1,200' may be 1.2 or 1200"),
        ("from_m,kmh\n0,80\n1200,42,5", "line 3: has more cells than there are headings"),
        ("where,kmh\n0,80", "has no column for from_m; head one with any of: from, start"),
        ("from,kmh\n0,80\n1.5,60", "line 3.from_m: '1.5' has no unit; add one to the heading"),
        ("km,speed\n0,80", "line 2.kmh: '80' has no unit"),
        ("km,kmh\n0,80\n12+50,60", "line 3.from_m: must be a number, not '12+50'"),
        ("km,kmh\n0,80 m", "line 2.kmh: must be a number, not '80 m'"),
        ("from_m,from_km,kmh\n0,0,80", "line 1: has two columns for from_m"),
        ("from_m,kmh\n0,nan", "line 2.kmh: must be a number, not 'nan'"),
        ("from_m,kmh\n0,1e999", "line 2.kmh: must be a finite number"),
        ("from_m,kmh\n0,80\n900,", "line 3.kmh: is required"),
        ("from_m,kmh\n0,80\n9000,40", "line 3.from_m: 9000 m is off the line"),
        ("from_m,to_m,kmh\n0,500,80\n900,3000,40", "line 2: ends at 500 m, and what follows"),
        ('from_m,kmh,note\n0,80,"old\n1000,30,x', "line 2: has a quote that does not end"),
        ("from_m,kmh,\n0,42,5", "line 2: has more cells than there are headings"),
        ("from_m,kmh\n", "has headings, and no rows"),
    ],
)
def test_a_table_in_doubt_is_refused_with_its_line_and_cause(write, text, message):
    with pytest.raises(InputError) as refusal:
        line_of(write, speed_limits=text)
    assert f"speed_limits.csv: {message}" in str(refusal.value)


@pytest.mark.parametrize(
    ("heading", "cell", "at_m"),
    [
        *(("km", "1.3", 1300), ("km", "1+300", 1300), ("Position", "K1+300.5", 1300.5)),
        *(("Position (m)", "1k300m", 1300), ("Position (km)", "400.5 m", 400.5)),
        *(("Location", "1km050", 1050), ("Miles", "1", 1609.344), ("Mileage", "1m 40ch", 2414.016)),
    ],
)
def test_a_position_is_read_in_each_of_its_notations(write, heading, cell, at_m):
    (station,) = line_of(write, stations=f"Station name,{heading}\nA,{cell}\n").stations
    assert station.at_mm == round(1000 * at_m)


@pytest.mark.parametrize(
    ("heading", "cell", "kmh"),
    [
        ("kph", "80", 80),
        ("mph", "50", 80.4672),
        ("Speed", "50 mph", 80.4672),
        ("V (m/s)", "20", 72),
    ],
)
def test_a_speed_is_converted(write, heading, cell, kmh):
    line = line_of(write, speed_limits=f"km,{heading}\n0,{cell}\n")
    assert line.limits_kmh.values == approx((kmh,))


def test_platforms_have_their_length_and_all_that_is_not_used_is_named(write):
    text = "Name,Position (m),Platform,Platform length (m),Owner\nA,900,2,200,x\nTotal,4000\n"
    with taking_notes() as notes:
        (station,) = line_of(write, stations=text).stations
    assert station[:3] == ("A", 900_000, 200_000)
    assert [note.detail for note in notes if note.kind == "left out"] == [
        "columns that are not used: 'Platform', 'Owner'",
        "line 3, which is a total",
    ]


@pytest.mark.parametrize("label", ["TOTAL:", "Total length (m)", "Sub-total", "Summe", "合計"])
def test_a_row_of_sums_is_no_station(write, label):
    stations = line_of(write, stations=f"Name,km\nTotton,1\nSuma,2\n{label},3\n").stations
    assert [station.name for station in stations] == ["Totton", "Suma"]


def test_distances_from_station_to_station_are_not_taken_for_positions(write):
    with pytest.raises(InputError, match="goes up and down, so it may be from row to row"):
        line_of(write, stations="Name,Distance (m)\nA,0\nB,1200\nC,950\n")


OTHER_PAGES = {
    "gbk": "北京 上海虹桥 西单 天安门东 国贸 T2航站楼",
    "cp949": "서울 부산 강남 시청 동대문 종로3가",
    "big5": "台北 板橋 忠孝復興 高雄",
    "euc_jp": "東京 しながわ",
    "cp1251": "Москва Тверь КАЗАНЬ",
}


@pytest.mark.parametrize("encoding", OTHER_PAGES)
def test_another_code_page_is_named_and_never_guessed(write, encoding):
    for name in OTHER_PAGES[encoding].split():
        text = f"Name,km\n{name},1\n"
        with pytest.raises(InputError, match=rf"line 2: .*'{name},1' in .*encoding = .* in .line."):
            line_of(write, encoding, stations=text)
        assert line_of(write, encoding, encoding, stations=text).stations[0].name == name


ROWS = [
    ["Gradients"],
    [],
    ["From (km)", "Gradient %"],
    [0, 0.25],
    ["1+200", "-1 in 100"],
    [2, "5%"],
]


def xlsx(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["from_m", "permille"])
    sheet = book.create_sheet("Gradient list")
    for row in rows:
        sheet.append(row)
    for cell in (cell for row in sheet for cell in row if cell.value == "5%"):
        cell.value, cell.number_format = 0.05, "0%"
    book.save(data)
    return data.getvalue()


def ods(rows):
    def cell(value):
        if value == "5%":
            return '<t:table-cell o:value-type="percentage" o:value="0.05"/>'
        if isinstance(value, str):
            return f"<t:table-cell><x:p>{value.replace(' ', '<x:s/>')}</x:p></t:table-cell>"
        return f'<t:table-cell o:value-type="float" o:value="{value}"/>'

    rest = '<t:table-cell t:number-columns-repeated="16000"/>'
    body = "".join(f"<t:table-row>{''.join(map(cell, row))}{rest}</t:table-row>" for row in rows)
    body += f'<t:table-row t:number-rows-repeated="1000000">{rest}</t:table-row>'
    names = {"o": "office", "t": "table", "x": "text"}
    spaces = (
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for k, n in names.items()
    )
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        table = f'<t:table t:name="Gradient list">{body}</t:table>'
        archive.writestr("content.xml", f"<o:document {' '.join(spaces)}>{table}</o:document>")
    return data.getvalue()


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_a_workbook_reads_as_its_csv_does(write, workbook):
    line = line_of(write, gradients=workbook(ROWS))
    assert list(line.gradients_permille) == [(0, 2.5), (1_200_000, -10), (2_000_000, 50)]
    with pytest.raises(
        InputError, match=r"sheet 'Gradient list', row 7.permille: must be a number"
    ):
        line_of(write, gradients=workbook([*ROWS, [2.5, "=B4"]]))


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_a_workbook_that_is_damaged_or_unpacks_to_too_much_is_refused(write, workbook, monkeypatch):
    with pytest.raises(InputError, match="is no whole zip archive"):
        line_of(write, gradients=workbook(ROWS)[:-30])
    monkeypatch.setattr(sheets, "MAX_UNPACKED_MB", 0)
    with pytest.raises(InputError, match="unpacks to"):
        line_of(write, gradients=workbook(ROWS))


def test_without_openpyxl_the_message_names_the_extra(write, monkeypatch):
    data = xlsx(ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"pip install '\.\[xlsx\]'"):
        line_of(write, gradients=data)

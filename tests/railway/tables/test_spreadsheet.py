import pytest

from railway import InputError
from railway._files.line_table import LineTable, load_line

LIMITS = [{"from_m": 0, "kmh": 80}]


def line_of(write, encoding="utf-8", **tables):
    files = {key: write(text.encode(encoding), f"{key}.csv") for key, text in tables.items()}
    keys = {f"{key}_csv": file.name for key, file in files.items()}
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
        ("from,kmh\n0,80", "has no column for from_m; head one with any of: from_m, from_km"),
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

import re
import shutil
import subprocess
from html import unescape

import numpy as np
import pytest

import hil
from hil._recording import Recording
from hil._report import charts
from hil._report.events import timeline
from tests.runs import fault, line, scenario, toml, train, unavailable

NAME = "<img src=x onerror=document.title='run'></script>"

#: Run after the page's own script, it works both controls as a user would.
USER = """<script>
choice.selectedIndex = 1; choice.dispatchEvent(new Event("change"));
slider.value = 30; slider.dispatchEvent(new Event("input"));
setTimeout(() => Plotly.relayout("diagram", {"xaxis.range": [31, 34]}), 1000);
document.body.dataset.done = "yes";
</script>"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    on = line(limits=[(0, 80), (900, 40)]) | {"stations": [{"name": NAME, "at_m": 3500}]}
    trains = [train(driver="reckless"), train(NAME, 1700)]
    faults = [
        fault("radio_loss", train=NAME, at_s=20, for_s=20),
        fault("onboard_hang", train=NAME, at_s=70, for_s=2),
        fault("brake_weak", train="T", factor=0.4, for_s=70),
    ]
    (folder / "s.toml").write_text(toml(scenario(on, trains, faults, 120, name=NAME)))
    return hil.run(folder / "s.toml", folder / "out"), folder / "out"


def test_it_draws_and_answers_its_controls_in_a_browser_with_no_network(finished, tmp_path):
    browser = shutil.which("chromium") or unavailable("Chromium is not installed")
    page = tmp_path / "report.html"
    html = (finished[1] / "report.html").read_text()
    page.write_text(html.replace("</body>\n</html>", f"{USER}</body></html>"))
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += [f"--user-data-dir={tmp_path}/profile", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags += ["--disable-dev-shm-usage", "--enable-logging=stderr", "--virtual-time-budget=5000"]
    shown = subprocess.run(
        [browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, check=True
    )
    dom = re.sub(r"<script.*?</script>", "", shown.stdout, flags=re.S)
    assert "Uncaught" not in shown.stderr
    assert 'data-done="yes"' in dom
    assert re.search(r"<body[^>]*>\s*<h1><span class=\"verdict fail\">", dom)
    assert dom.count('class="js-line"') >= 4 + 7
    assert ">32<" in dom
    assert "At 30.0 s." in dom
    assert dom.count('class="train"') == 2
    assert not re.search(r"<img [^>]*>", re.sub(r'="[^"]*"', "", dom))
    assert unescape(re.search("<title>(.*?)</title>", dom)[1]) == f"FAIL: {NAME}"


def test_each_brake_and_violation_states_its_cause(finished):
    summary, out = finished
    rows = timeline(Recording(out / "recording.rrec"), summary)

    def causes(kind, name):
        return [row.detail for row in rows if (row.kind, row.train) == (kind, name)]

    assert "the wayside has not answered in time" in causes("service brake", NAME)[0]
    assert "its board had no fresh command" in causes("emergency brake", NAME)[0]
    assert "the pattern of a speed limit" in causes("emergency brake", "T")[0]
    assert "where its limit is 40 km/h" in causes("violation: overspeed", "T")[0]
    for name, result in summary.trains.items():
        assert len(causes("emergency brake", name)) == result.emergency_brakes


def test_thinning_keeps_the_peaks(finished, monkeypatch):
    monkeypatch.setattr(charts, "_STRETCHES", 10)
    thin = charts.thinned(Recording(finished[1] / "recording.rrec"))[0]
    whole = hil.arrays(finished[1])["T"]
    assert len(thin["time_s"]) < len(whole["time_s"]) / 20
    assert thin["speed_kmh"].max() == whole["speed_kmh"].max()
    widths_m = [np.nanmax(each["front_max_m"] - each["front_min_m"]) for each in (thin, whole)]
    assert widths_m[0] == pytest.approx(widths_m[1])

"""Which days and nights count, and what is left empty, on simulated people."""

import json
import re
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from harlab.analysis.nights import Night
from harlab.cli import main
from harlab.storage import read_json, write_json

HOUR, FRIDAY = 3600, datetime(2024, 3, 8, 10, tzinfo=UTC).timestamp()


def table(kind=""):
    return pd.read_csv(f"cohort{kind}.csv")


def methods():
    return " ".join(Path("cohort.html").read_text().partition('id="methods"')[2].split())


def stamped(path, spelling):
    rows = pd.read_csv(path)
    rows["time"] = pd.to_datetime(rows["time"], unit="s").dt.strftime(spelling)
    rows.to_csv(path, index=False)


@pytest.mark.parametrize("zone", [None, "Z", " UTC"])
def test_universal_time_needs_a_zone(zone, write, model):
    path = write("p1.csv", (1, 90))
    if zone:
        stamped(path, f"%Y-%m-%dT%H:%M:%S.%f{zone}")
    command = ["cohort", "people", "--model", str(model.path)]
    with pytest.raises(SystemExit, match=r"p1\.csv: .*give --timezone"):
        main(command)
    assert not Path("cohort.csv").exists()
    main([*command, "--timezone", "Asia/Tokyo"])
    assert table()["date"].tolist() == ["2024-03-06"]
    assert "from midnight to midnight in the zone Asia/Tokyo" in methods()


@pytest.mark.parametrize("zone", ["", "+09:00", "+00:00"])
def test_a_local_clock_needs_none(zone, write, model):
    stamped(write("p1.csv", (1, 90)), f"%Y-%m-%dT%H:%M:%S.%f{zone}")
    main(["cohort", "people", "--model", str(model.path)])
    assert table()["date"].tolist() == ["2024-03-05", "2024-03-06"]
    assert "on the local clock that each file gave" in methods()


@pytest.mark.parametrize("flags", [[], ["--timezone", "Atlantic/Reykjavik"]])
def test_predict_says_utc_wherever_it_shows_a_day(flags, write, capsys):
    command = ["predict", str(write("p1.csv", (1, 90))), *flags]
    main([*command, "--html", "a.html"])
    lines = [*capsys.readouterr().out.splitlines(), *Path("a.html").read_text().splitlines()]
    dated = [line for line in lines if re.search(r"\b2024\b", line)]
    assert len(dated) > 8 and {"UTC" in line for line in dated} == {not flags}
    main([*command, "--json"])
    assert json.loads(capsys.readouterr().out)["clock"] == ("local" if flags else "UTC")


@pytest.fixture
def measured(write, cohort):
    """Run on a cache that holds these days, as hours awake and asleep, and these nights."""

    def run(days, nights):
        write("p1.csv", (0, 30), start=FRIDAY)
        cohort()
        content = read_json(stored := next(Path("cohort.cache").glob("*.json")))
        (blank,) = content["totals"].values()
        content["totals"] = {
            date: blank
            | {"seconds": blank["seconds"] | {"sedentary": (awake + asleep) * HOUR}}
            | dict.fromkeys(["sleep_seconds", "sleep_period_seconds"], asleep * HOUR)
            for date, (awake, asleep) in days.items()
        }
        write_json(stored, content | {"nights": list(map(asdict, nights))})
        return cohort()

    return run


def test_a_day_is_valid_by_its_wear_while_awake(measured):
    err = measured({"2024-03-08": (2, 8), "2024-03-09": (10, 0), "2024-03-10": (9.9, 8)}, [])[2]
    assert table()["valid"].tolist() == [False, True, False] and "harlab:" not in err
    assert table()["waking_wear_minutes"].tolist() == [120, 600, 594]


def test_only_valid_nights_enter_the_means_and_a_lost_one_is_empty(measured):
    days = {f"2024-03-{day:02}": (14, asleep) for day, asleep in enumerate([1, 7, 2, 0], 8)}
    valid = Night("2024-03-08", True, "a", "b", 9 * HOUR, 8 * HOUR)
    measured(days, [valid, Night("2024-03-09", False, "a", "b", 2 * HOUR, 2 * HOUR)])
    person = table(".people").iloc[0]
    means = [person[f"{kind}_sleep_minutes"] for kind in ("mean", "night", "weekend", "weekday")]
    assert means == pytest.approx([480, 480, 480, np.nan], nan_ok=True)
    assert person["mean_sleep_period_minutes"] == 540
    assert table()["sleep_minutes"].tolist() == pytest.approx([60, 420, 120, np.nan], nan_ok=True)
    assert table(".nights").iloc[-1].filter(regex="minutes|percent").isna().all()


@pytest.mark.parametrize(("name", "is_phone"), [("phone.csv", True), ("wrist.csv", False)])
def test_sleep_is_empty_where_none_was_looked_for(name, is_phone, write, cohort):
    write(f"p1/{name}", (0, 60), start=FRIDAY)
    cohort("--valid-hours", 0, "--epochs")
    unknown = table(".epochs").filter(regex="sleep|_sedentary").isna()
    assert unknown.to_numpy().tolist() == [[is_phone] * 4]
    assert table(".people")["mean_sleep_minutes"].isna().all()
    assert ("Sleep was not looked for on phones" in methods()) == is_phone
    assert ("polysomnography" in methods()) != is_phone and "thermometer" not in methods()


def test_a_day_off_the_body_has_no_steps_and_no_intensities(write, cohort):
    rows = [f"{FRIDAY + n / 32},0.0{n % 2},0,1" for n in range(32 * 60)]
    Path("people/p1").mkdir(parents=True)
    Path("people/p1/accelerometer.csv").write_text("\n".join(["time,x,y,z", *rows]))
    rows = [f"{int(FRIDAY + n)}000000,24.5" for n in range(60)]
    Path("people/p1/temperature.csv").write_text("\n".join(["unix_timestamp,temperature", *rows]))
    cohort("--epochs")
    for row in (table().iloc[0], table(".epochs").iloc[0]):
        assert (row["wear_minutes"], row["not_worn_minutes"]) == (0, pytest.approx(1, abs=0.001))
        assert row[["steps", "sedentary_minutes", "mvpa_minutes", "sleep_minutes"]].isna().all()
    assert "Where a skin thermometer read under 28 °C" in methods()


@pytest.mark.parametrize(("gap", "bouts", "minutes"), [(40, 1, 32), (290, 1, 32), (320, 0, 0)])
def test_a_short_gap_does_not_end_a_sedentary_bout(gap, bouts, minutes, write, cohort):
    for part in range(4):
        write(f"p1/phone{part}.csv", (0, 480), start=FRIDAY + part * (480 + gap))
    cohort()
    day = table().iloc[0]
    assert (day["sedentary_bouts"], day["sedentary_breaks"]) == (bouts, 0)
    assert day["sedentary_bout_minutes"] == pytest.approx(minutes, abs=0.2)

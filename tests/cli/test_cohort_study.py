"""What a study publishes, on simulated people."""

import re
import shlex
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd
import pytest

from harlab.analysis import bouts
from harlab.errors import HarlabError

DAY = 86400
FRIDAY = datetime(2024, 3, 8, 10, tzinfo=UTC).timestamp()


def table(kind=""):
    return pd.read_csv(f"cohort{kind}.csv")


def test_bouts_breaks_and_peak_cadence(write, cohort):
    active = [
        (2, 30),
        (1, 100),
        (2, 120),
        (1, 200),
        (3, 200),
        (1, 30),
        (2, 130),
        (1, 200),
        (2, 720),
    ]
    sitting = [(0, 1000), (1, 30), (0, 1000), (1, 90), (0, 600), (1, 60)]
    write("p1.csv", *active, *sitting, start=FRIDAY)
    cohort("--smoothing", "none")
    (day,) = table().to_dict("records")
    in_bouts = [day[f"mvpa_bout_{minutes}_minutes"] for minutes in (1, 5, 10)]
    assert in_bouts == pytest.approx([20, 18, 12], abs=0.2)
    assert day["sedentary_bout_minutes"] == pytest.approx(2000 / 60, abs=0.2)
    assert (day["sedentary_bouts"], day["sedentary_breaks"]) == (1, 2)
    assert day["peak_cadence"] == pytest.approx(120, abs=3)


@pytest.mark.parametrize(
    ("spans", "minutes"),
    [
        # Neither end of any ten minutes is sure to be active.
        ([(2, 135), (1, 35)] * 3 + [(2, 135)], [10.75, 10.75, 10.75]),
        # No minute is 80% active but in the first part, yet the whole is a bout.
        ([(2, 450), *[(1, 15), (2, 25)] * 5], [10.83, 10.83, 10.83]),
        ([(2, 300), (1, 70), (2, 300)], [10, 10, 0]),
    ],
)
def test_bouts_follow_ggir_and_a_shorter_kind_holds_the_longer(spans, minutes, write, cohort):
    write("p1.csv", (1, 120), *spans, (1, 120), start=FRIDAY)
    cohort("--smoothing", "none")
    assert table().filter(like="mvpa_bout").iloc[0].tolist() == pytest.approx(minutes, abs=0.2)


@pytest.fixture
def week(write):
    """Walks of 1, 2, 4 and 3 minutes from Friday to Monday, and someone whose file is cut."""
    for day, minutes in enumerate([1, 2, 4, 3]):
        write(f"p1/{day}.csv", (1, 60 * minutes), start=FRIDAY + day * DAY)
    Path("people/p2.zip").write_bytes(b"PK cut short")


def test_a_row_for_each_person(week, cohort, checkout):
    cohort("--valid-hours", 0.01, "--epochs")
    first, second = table(".people").set_index("person").to_dict("records")
    means = [first[f"{kind}_lpa_minutes"] for kind in ("mean", "weekday", "weekend", "weighted")]
    assert means == pytest.approx([2.5, 2, 3, (5 * 2 + 2 * 3) / 7], abs=0.01)
    assert [first[each] for each in ("included", "valid_days", "rate_hz")] == [True, 4, 50]
    assert (second["included"], second["exclusion"]) == (False, "no file could be read")
    assert table(".nights")["valid"].tolist() == [False] * 3
    page = Path("cohort.html").read_text()
    assert page.index("p2.zip: the file is damaged") < page.index("<b>p1</b>")
    assert "at least 0.01 hours of wear while awake" in page
    dictionary = (checkout / "docs/cohorts.md").read_text()
    for kind in ("", ".nights", ".people", ".epochs"):
        columns = (re.sub("^(mean|weekday|weekend|weighted)_", "", each) for each in table(kind))
        assert [each for each in columns if f"`{each}`" not in dictionary] == []
    assert "done before 1" in cohort("--valid-hours", 0.01, "--valid-days", 5)[1]
    assert table(".people")["exclusion"][0] == "too few valid days"


@pytest.mark.parametrize(("length", "rows"), [("minute", 10), ("hour", 4)])
def test_epochs_add_up_to_the_days(length, rows, week, cohort):
    cohort("--epochs", length)
    epochs, days = table(".epochs"), table()
    assert (len(epochs), epochs["time"][0]) == (rows, "2024-03-08T10:00")
    sums = epochs.groupby(epochs["time"].str[:10]).sum(numeric_only=True)
    for name, within in (("lpa_minutes", 0.01), ("steps", 0.6), ("met_hours", 0.006)):
        assert sums[name].tolist() == pytest.approx(days[name].tolist(), abs=within)
    assert epochs["cadence"].tolist() == pytest.approx([120] * rows, abs=1)
    assert [name for name in days if name not in epochs] == ["date", "valid", *bouts.COLUMNS]


def test_an_hour_that_comes_twice_is_two_epochs(write, cohort):
    write("p1.csv", (1, 120), start=datetime(2024, 10, 27, 0, 59, tzinfo=UTC).timestamp())
    cohort("--epochs", "hour", "--timezone", "Europe/London")
    assert table(".epochs")["time"].tolist() == ["2024-10-27T01:00"] * 2


def test_days_in_the_post_are_left_out(week, cohort):
    rows = "Person;First day;Last day\np1;09.03.2024;2024-03-10\np2;;\np3;;\n"
    Path("people/dates.csv").write_text(rows)
    cohort("--dates", "people/dates.csv", "--valid-hours", 0, "--epochs")
    assert table()["date"].tolist() == ["2024-03-09", "2024-03-10"]
    assert (len(table(".epochs")), table(".nights")["date"].tolist()) == (6, ["2024-03-09"])
    assert table(".people")["exclusion"].tolist()[1:] == ["no file could be read", "no files"]


@pytest.mark.parametrize(
    "rows",
    [
        "person,first_day,last_day\n7.00,2024-03-09,NA\nP02,45360,",
        "Participant_ID,start_date,end_date\n7,09/03/2024,14/03/2024\np2,09/03/2024,#N/A",
        "id,visit,first,last\n007,1,3/9/24,3/31/24\np02,1,03/09/2024,",
    ],
)
def test_dates_as_spreadsheets_and_r_write_them(rows, write, cohort):
    for name in ("007", "p02"):
        write(f"{name}/1.csv", (1, 9), start=FRIDAY)
        write(f"{name}/2.csv", (1, 12), start=FRIDAY + DAY)
    Path("dates.csv").write_text(rows)
    assert "harlab:" not in cohort("--dates", "dates.csv")[2]
    assert (table()["date"].tolist(), len(table(".people"))) == (["2024-03-09"] * 2, 2)


def test_the_encoding_holds_for_the_table_of_dates(write, cohort):
    write("Jiří/1.csv", (1, 9), start=FRIDAY)
    write("Jiří/2.csv", (1, 12), start=FRIDAY + DAY)
    Path("dates.csv").write_bytes("person,first_day,last_day\nJiří,2024-03-09,".encode("cp1250"))
    assert "harlab:" not in cohort("--dates", "dates.csv", "--encoding", "cp1250")[2]
    assert table()["date"].tolist() == ["2024-03-09"]


def test_a_mistyped_name_in_the_dates_is_refused_before_any_measuring(week, cohort):
    Path("dates.csv").write_text("person,first_day,last_day\nq1,2024-03-09,\np2,,")
    with pytest.raises(HarlabError, match=r"names q1, who .* no row for p1; correct"):
        cohort("--dates", "dates.csv")
    assert not list(Path().glob("cohort*"))


@pytest.mark.parametrize(
    ("rows", "warning"), [("p1,,\np2,,\np3,,", "names p3, who"), ("p1,,", "no row for p2, so")]
)
def test_a_spare_or_a_missing_row_of_dates_is_told(rows, warning, week, cohort):
    Path("dates.csv").write_text(f"person,first_day,last_day\n{rows}")
    assert warning in cohort("--dates", "dates.csv")[2]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("person,first_day,last_day\np1,03/04/2024,", "--date-order"),
        ("person,first_day,last_day\np1,soon,", "'soon' is no date"),
        ("person,first_day,last_day\np1,2024-03-09,2024-03-08", "before the first"),
        ("person,age\np1,30", "first_day and last_day"),
        ("person,first_day,until when\np1,,", "no heading for last_day$"),
        ("person,visit,start,end\np1,1,,2024-03-09\np1,2,2024-03-10,", "with --pattern"),
    ],
)
def test_a_bad_table_of_dates(rows, cause, week, cohort):
    Path("dates.csv").write_text(rows)
    with pytest.raises(HarlabError, match=f"dates.csv: .*{cause}"):
        cohort("--dates", "dates.csv")


@pytest.mark.parametrize(
    ("files", "if_so", "if_not"),
    [
        (["p1.csv.gz", "p1RAW.csv", "p2.csv"], ["p1", "p2"], ["p1", "p1RAW", "p2"]),
        (["a.b.csv", "a.b_export.csv", "a.c.csv"], ["a.b", "a.c"], ["a.b", "a.b_export", "a.c"]),
        (["p1/a.csv", "p1 raw's/a.csv", "p2.csv"], ["p1", "p2"], ["p1", "p1 raw's", "p2"]),
        (["visit1/p1.csv", "visit1/p2.csv"], ["p1, visit1", "p2, visit1"], ["visit1"]),
        (["spring/p1/a.csv", "spring/p2/a.csv"], ["p1, spring", "p2, spring"], ["spring"]),
    ],
)
def test_a_doubtful_layout_is_refused_with_flags_for_each_reading(
    files, if_so, if_not, write, cohort
):
    for name in files:
        write(name, (1, 30))
    with pytest.raises(HarlabError) as refusal:
        cohort()
    assert not list(Path().glob("cohort*"))
    advice = re.findall(r"give ([^;]+)", str(refusal.value))
    for flags, people in zip(advice, (if_so, if_not), strict=True):
        assert "--pattern" not in cohort(*shlex.split(flags))[2]
        assert table().filter(["person", "visit"]).agg(", ".join, axis=1).tolist() == people


def test_a_usual_layout_raises_no_doubt_and_a_pattern_tells_what_it_misses(write, cohort):
    for name in ("p01/001.csv", "p01/002.csv", "p010/day1.csv", "p02.csv"):
        write(name, (1, 5))
    assert "--pattern" not in cohort()[2]
    assert "p01/001.csv and 2 more left out" in cohort("--pattern", "{person}.csv")[2]

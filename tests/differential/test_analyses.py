"""Runs the queries of docs/analyses.md, and checks them and their printed rows against pandas.

The manual's own run of examples only compiles these queries.
"""

import json
import re
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from fst_neo4j import Interval
from fst_neo4j.results.display import cell_text
from tests.conftest import ROOT
from tests.support.manual import blocks

BLOCKS = blocks((ROOT / "docs" / "analyses.md").read_text(encoding="utf-8"))
UPDATES = [it.code for it in BLOCKS if it.code.startswith("INSERT")]
ANALYSES = [
    (query.code, printed.code)
    for query, printed in pairwise(BLOCKS)
    if query.language == "sparql" and query.code not in UPDATES
]
STORMS = "storms/storms.csv"
TOWNS = "natural-earth/ne_50m_populated_places_simple.json"
HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)


class Tables:
    """The raw files. Rows with equal name, hour, place and value are one statement."""

    def __init__(self, folder):
        fixes = pd.read_csv(folder / STORMS)
        fixes["storm"] = "ex:" + fixes["name"] + "_" + fixes["year"].astype(str)
        fixes["t"] = pd.to_datetime(fixes[["year", "month", "day", "hour"]])
        fix = ["storm", "t", "lat", "long"]
        self.winds = fixes[[*fix, "wind", "year", "month", "hour"]].drop_duplicates()
        self.statuses = fixes[[*fix, "status"]].drop_duplicates()
        self.lives = self.winds.groupby("storm", as_index=False).agg(
            start=("t", "min"), end=("t", "max"), peak=("wind", "max")
        )
        features = json.loads((folder / TOWNS).read_text(encoding="utf-8"))["features"]
        self.towns = pd.DataFrame(
            [(it["properties"]["name"], *it["geometry"]["coordinates"]) for it in features],
            columns=["town", "long", "lat"],
        )


def kilometres(lat, long, other_lat, other_long):
    a, b, across = np.radians(lat), np.radians(other_lat), np.radians(other_long - long)
    haversine = np.sin((b - a) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(across / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(haversine))


def rounded(values):
    """SPARQL rounds a half up, and 125 kn is exactly 231.5 km/h."""
    return np.floor(values.round(9) + 0.5).astype(int)


def with_unit(values, unit):
    return values.astype(str) + " " + unit


def ranked(table, measure, *ties):
    return table.sort_values([measure, *ties], ascending=[False] + [True] * len(ties))


def lifetimes(data):
    lives = data.lives.assign(days=(data.lives["end"] - data.lives["start"]) / DAY)
    return ranked(lives[lives["days"] > 18], "days", "storm")[["storm", "days"]]


def months(data):
    return ranked(data.winds.groupby("month").size().reset_index(name="fixes"), "fixes")


def weeks(data):
    def interval(week):
        return str(Interval(week.start_time.value // 1000, week.end_time.value // 1000))

    week = data.winds["t"].dt.to_period("W-SUN").rename("week")
    counts = data.winds.groupby(week)["storm"].nunique().reset_index(name="storms")
    return ranked(counts, "storms", "week").assign(week=counts["week"].map(interval))


def peak_winds(data):
    decade = (data.lives["start"].dt.year // 10 * 10).rename("decade")
    peaks = (data.lives["peak"] * 1.852).groupby(decade)
    figures = {"median": peaks.median(), "p90": peaks.quantile(0.9), "spread": peaks.std()}
    return with_unit(rounded(pd.DataFrame(figures)), "km/h").reset_index()


def forward_speed(data):
    fixes = data.winds[data.winds["year"] == 2023].sort_values("t")
    assert not fixes.duplicated(["storm", "t"]).any(), "the next fix would be ambiguous"
    after = fixes.groupby("storm")[["t", "lat", "long"]].shift(-1).dropna()
    fixes = fixes.loc[after.index]
    way = kilometres(fixes["lat"], fixes["long"], after["lat"], after["long"])
    fixes["speed"] = rounded(way / ((after["t"] - fixes["t"]) / HOUR))
    fixes = ranked(fixes, "speed", "storm", "t")
    return fixes[["storm"]].assign(
        t=fixes["t"].dt.strftime("%Y-%m-%dT%H:%MZ"), speed=with_unit(fixes["speed"], "km/h")
    )


def intensification(data):
    fixes = data.winds[data.winds["year"] >= 2005]
    pairs = fixes.merge(fixes.assign(t=fixes["t"] - DAY), on=["storm", "t"])
    pairs["gain"] = pairs["wind_y"] - pairs["wind_x"]
    gains = pairs[pairs["gain"] >= 30].groupby("storm", as_index=False)["gain"].max()
    return ranked(gains, "gain", "storm")


def energy(data):
    fixes = data.winds.merge(data.statuses).query(
        "status in ('hurricane', 'tropical storm', 'subtropical storm')"
        " and wind >= 34 and hour % 6 == 0 and 2015 <= year <= 2024"
    )
    sums = (fixes["wind"] ** 2).groupby(fixes["year"]).sum() / 10_000
    return ranked(sums.reset_index(name="energy"), "energy")


def shared_time(lives, others):
    """The time that each pair has in common, which is negative across a gap."""
    pairs = lives.merge(others, how="cross")
    start, end = pairs[["start_x", "start_y"]].max(axis=1), pairs[["end_x", "end_y"]].min(axis=1)
    return pd.DataFrame({"a": pairs["storm_x"], "b": pairs["storm_y"], "shared": end - start})


def overlaps(data):
    hurricanes = data.lives[data.lives["peak"] >= 64]
    pairs = shared_time(hurricanes, hurricanes)
    pairs["days"] = pairs.pop("shared") / DAY
    return ranked(pairs.query("a < b and days >= 0"), "days", "a", "b")


def gaps(data):
    def duration(hours):
        days, hours = divmod(int(hours), 24)
        return "P" + (f"{days}D" * (days > 0) + f"T{hours}H" * (hours > 0) or "T0S")

    katrina = data.lives["storm"] == "ex:Katrina_2005"
    pairs = shared_time(data.lives[katrina], data.lives[~katrina])
    near = pd.DataFrame({"storm": pairs["b"], "gap": (-pairs["shared"] / HOUR).clip(lower=0)})
    near = near[near["gap"] < 7 * 24].sort_values(["gap", "storm"])
    return near.assign(gap=near["gap"].map(duration))


def nearest_towns(data):
    last = data.winds[data.winds["year"] == 2024].sort_values("t").groupby("storm").tail(1)
    pairs = last.merge(data.towns, how="cross")
    pairs["km"] = kilometres(pairs["lat_x"], pairs["long_x"], pairs["lat_y"], pairs["long_y"])
    nearest = pairs.sort_values(["storm", "km"]).groupby("storm").head(3)
    return nearest[["storm", "town"]].assign(away=with_unit(rounded(nearest["km"]), "km"))


def mistake(data):
    """Statuses are loaded as names, and a name equals no string."""
    assert (data.statuses["status"] == "hurricane").any()
    return pd.DataFrame(columns=["storm"])


# In the order of the page.
MODELS = [
    lifetimes,
    months,
    weeks,
    peak_winds,
    forward_speed,
    intensification,
    energy,
    overlaps,
    gaps,
    nearest_towns,
    mistake,
]


@pytest.fixture(scope="module")
def data(public_data):
    return Tables(public_data)


@pytest.fixture(scope="module")
def storms(public_data, shared_db):
    shared_db.graph("storms").load(public_data / STORMS, mapping=ROOT / "examples" / "storms.toml")
    # The page reads only the towns' names and places. The rest is 36,000 statements to wait for.
    towns = json.loads((public_data / TOWNS).read_text(encoding="utf-8"))
    for town in towns["features"]:
        town["properties"] = {key: town["properties"][key] for key in ("name", "latitude")}
    shared_db.graph("towns").load(json.dumps(towns).encode(), subject="{name}_{latitude}")
    for update in UPDATES:
        shared_db.update(update)
    return shared_db


def comparable(rows):
    """Numbers count by value, so that 22 is 22.0."""

    def value(cell):
        return round(float(cell), 9) if re.fullmatch(r"[\d.]+", str(cell)) else cell

    return [[value(cell) for cell in row] for row in rows]


@pytest.mark.parametrize(
    ("model", "analysis"),
    list(zip(MODELS, ANALYSES, strict=True)),
    ids=[it.__name__ for it in MODELS],
)
def test_the_answer_and_its_printed_rows_are_true(model, analysis, storms, data):
    query, printed = analysis
    expected = model(data)
    result = storms.query(query)
    prefixes = {"ex": "http://example.org/"}
    found = [[cell_text(row[name], prefixes) for name in result.variables] for row in result]
    assert result.variables == list(expected.columns)
    assert comparable(found) == comparable(expected.itertuples(index=False))

    lines = printed.splitlines()
    header, *shown = (re.split(r"  +", line.strip()) for line in lines if line.startswith(" "))
    assert header == result.variables
    assert shown == found[: max(len(shown), 1)]
    count, _, note = " ".join(line for line in lines if not line.startswith(" ")).partition(
        " note: "
    )
    assert count == f"{len(expected)} rows"
    assert result.notes == ([note] if model is mistake else [])

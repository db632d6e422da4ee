"""Runs the queries of docs/storm-borders.md, and checks them and their printed rows by pandas."""

import json
import re
from itertools import pairwise

import pandas as pd
import pytest

from tests.conftest import ROOT
from tests.support.blur_reference import haversine
from tests.support.manual import blocks

BLOCKS = blocks((ROOT / "docs" / "storm-borders.md").read_text(encoding="utf-8"))
ANALYSES = [(a.code, b.code) for a, b in pairwise(BLOCKS) if a.language == "sparql"]
KM_PER_DIAMETER = 1.852 / 2


@pytest.fixture(scope="module")
def loaded(public_data, shared_db):
    """The dataset, and the depth of each town in each fix."""
    fixes = pd.read_csv(public_data / "storms" / "storms.csv", keep_default_na=False, dtype=str)
    # The page finds nothing in the years without diameters, so one of those is enough.
    fixes = fixes[fixes["year"] >= "2003"]
    mapping = ROOT / "examples" / "storm_borders.toml"
    shared_db.graph("borders").load(
        fixes.to_csv(index=False).encode(), format="csv", mapping=mapping
    )
    towns = json.loads(
        (public_data / "natural-earth" / "ne_50m_populated_places_simple.json").read_bytes()
    )
    for town in towns["features"]:
        town["properties"] = {key: town["properties"][key] for key in ("name", "latitude")}
    shared_db.graph("towns").load(json.dumps(towns).encode(), subject="{name}_{latitude}")

    fixes = fixes[~fixes["tropicalstorm_force_diameter"].isin(["NA", "0"])]
    inner, outer = (
        fixes[f"{it}_force_diameter"].astype(float) * KM_PER_DIAMETER
        for it in ("hurricane", "tropicalstorm")
    )
    times = pd.to_datetime(fixes[["year", "month", "day", "hour"]]).dt.strftime("%Y-%m-%dT%H:%MZ")
    each = pd.DataFrame({"storm": "ex:" + fixes["name"] + "_" + fixes["year"], "t": times})
    x, y, depths = fixes["long"].astype(float), fixes["lat"].astype(float), []
    for town in towns["features"]:
        away = haversine(x.to_numpy(), y.to_numpy(), *town["geometry"]["coordinates"])
        if (is_in := away < outer.to_numpy()).any():
            depth = ((outer - away) / (outer - inner)).clip(upper=1)
            depths.append(each.assign(town=town["properties"]["name"], _degree=depth)[is_in])
    return shared_db, pd.concat(depths).groupby(["town", "storm", "t"], as_index=False).max()


def one_storm(depths):
    towns = depths[depths["storm"] == "ex:Katrina_2005"].groupby("town", as_index=False)
    found = towns.agg(first=("t", "min"), last=("t", "max"), _degree=("_degree", "max"))
    return found.sort_values(["_degree", "town"], ascending=[False, True])


def one_town(depths):
    found = depths[(depths["town"] == "Miami") & (depths["_degree"] >= 0.5)]
    return found.sort_values("t")[["storm", "t", "_degree"]]


def one_year(depths):
    found = depths[depths["t"].str.startswith("2017")]
    return found.sort_values(["_degree", "t", "town"], ascending=[False, True, True])


@pytest.mark.parametrize(
    ("model", "analysis"), list(zip((one_storm, one_town, one_year), ANALYSES, strict=True))
)
def test_the_answer_and_its_printed_rows_are_true(model, analysis, loaded):
    (db, depths), (query, printed) = loaded, analysis
    expected, result = model(depths), db.query(query)
    names = result.variables[:-1]
    rows = [[str(row[it]).replace("http://example.org/", "ex:") for it in names] for row in result]
    assert rows == expected[names].to_numpy().tolist()
    assert [row.degree for row in result] == pytest.approx(list(expected["_degree"]), abs=1e-9)

    *lines, count = printed.splitlines()
    header, *shown = (re.split(r"  +", line.strip()) for line in lines)
    assert (header, count) == (list(expected.columns), f"{len(expected)} rows")
    assert [it[:-1] for it in shown] == rows[: len(shown)]
    degrees = [float(it[-1]) for it in shown]
    assert degrees == pytest.approx(list(expected["_degree"][: len(shown)]), abs=1e-3)

"""The storms of 2005 on the globe, with tracks from sub-selects, against MovingPandas."""

import pytest

from benchmarks import tracks

pytestmark = pytest.mark.filterwarnings("ignore:::movingpandas")


@pytest.fixture(scope="module")
def season(shared_db, public_data, tmp_path_factory):
    path = tmp_path_factory.mktemp("storms") / "fixes.parquet"
    florida = tracks.stored(shared_db, public_data, path, years=range(2005, 2006))
    return path, florida


@pytest.mark.parametrize("question", tracks.QUESTIONS.values(), ids=list(tracks.QUESTIONS))
def test_answers_agree(shared_db, season, question):
    path, florida = season
    expected = question.peer(tracks.collection(path), florida)
    assert len(expected) > 3
    assert tracks.answers(shared_db, question) == pytest.approx(expected, abs=question.tolerance)

import gc

import pytest

from fst_neo4j.store.python_gc import rare_collections


def test_the_pace_comes_back_when_the_last_of_two_overlapping_users_leaves():
    usual, first, second = gc.get_threshold(), rare_collections(), rare_collections()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert gc.get_threshold()[0] > usual[0]
    second.__exit__(None, None, None)
    assert gc.get_threshold() == usual


def test_the_pace_comes_back_after_a_failure():
    usual = gc.get_threshold()
    with pytest.raises(KeyError), rare_collections():
        raise KeyError
    assert gc.get_threshold() == usual

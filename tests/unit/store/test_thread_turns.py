import sys

import pytest

from fst_neo4j.store.write.thread_turns import short_turns


@pytest.mark.parametrize("chosen", [0.005, 0.0071, 1e-5, 1e-6])
def test_the_last_load_to_end_puts_the_interval_back(chosen, request):
    usual = sys.getswitchinterval()
    request.addfinalizer(lambda: sys.setswitchinterval(usual))
    sys.setswitchinterval(chosen)
    before, first, second = sys.getswitchinterval(), short_turns(), short_turns()

    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getswitchinterval() == pytest.approx(min(before, 0.0005))
    second.__exit__(None, None, None)
    assert sys.getswitchinterval() == before

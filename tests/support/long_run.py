"""What `make test-all` runs beyond `make test`."""

import os

import pytest

IS_LONG_RUN = bool(os.environ.get("FST_NEO4J_TEST_ALL"))

only_in_a_long_run = pytest.mark.skipif(not IS_LONG_RUN, reason="`make test-all` runs it")

"""DuckDB in memory, with a table for each predicate and no extensions."""

import threading
from pathlib import Path

import duckdb

from benchmarks.peers import Answer
from benchmarks.questions import EARTH_KM

_HAVERSINE = f"""
CREATE MACRO km(lat1, lon1, lat2, lon2) AS 2 * {EARTH_KM} * asin(sqrt(
  sin(radians(lat2 - lat1) / 2) ^ 2
  + cos(radians(lat1)) * cos(radians(lat2)) * sin(radians(lon2 - lon1) / 2) ^ 2))
"""
_READ = """
CREATE TABLE statements AS
SELECT subject, predicate, object, try_cast(object AS DOUBLE) AS value,
       lat::DOUBLE AS lat, lon::DOUBLE AS lon,
       start::TIMESTAMP AS since, coalesce("end", '9999-01-01')::TIMESTAMP AS until
FROM read_csv(?, all_varchar = true)
"""


class Duck:
    def __init__(self, table: Path, timeout: float) -> None:
        self._timeout = timeout
        self._db = duckdb.connect(config={"autoinstall_known_extensions": False})
        self._db.execute("SET enable_progress_bar = false")
        self._db.execute(_HAVERSINE)
        self._db.execute(_READ, [str(table)])
        for (name,) in self._db.execute("SELECT DISTINCT predicate FROM statements").fetchall():
            self._db.execute(f"CREATE TABLE {name} AS FROM statements WHERE predicate = '{name}'")

    def answer(self, text: str) -> Answer:
        alarm = threading.Timer(self._timeout, self._db.interrupt)
        alarm.start()
        try:
            return list(self._db.execute(text).fetchall())
        except duckdb.InterruptException as error:
            raise TimeoutError from error
        finally:
            alarm.cancel()

    def close(self) -> None:
        self._db.close()

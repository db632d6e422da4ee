import pytest

from fst_neo4j import Literal
from fst_neo4j.store.pages import pages
from tests.store.support import entry, put, said

# By code point the ligature comes before the emoji, and in UTF-16 after it.
ENDINGS = ["", "\0", "a", "\ud7ff", "\ufb01", "\uff0c", "\U0001f30d", "\U0001f30d\ufb01", "~"]


@pytest.mark.parametrize("size", [1, 2, 5, 100])
def test_each_vertex_is_in_one_page_in_both_of_neo4js_orders(db, size):
    graph = db.graph("g")
    texts = [start + ending for start in ("", "a", "b\ud7ff") for ending in ENDINGS]
    put(graph, *(said("s", "p", Literal(text)) for text in texts))
    keys = {"http://example.org/s", *(f'"{text}"' for text in texts)}
    found = list(pages(db._dataset.reader(), entry(graph).id, size))
    for order in ("utf-8", "utf-16-be"):
        bounds = [(it["first"].encode(order), it["last"].encode(order)) for it in found]
        for key in keys:
            assert sum(first <= key.encode(order) <= last for first, last in bounds) == 1, key

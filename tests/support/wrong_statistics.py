"""Statistics that have nothing to do with the data, and so lead to plans of every kind."""

import random
from dataclasses import replace

from fst_neo4j.schema.statistics import EndStatistics, Histogram, PredicateStatistics, Spread


def with_wrong_statistics(catalog, seed):
    chance = random.Random(seed)
    graphs = {
        name: replace(entry, statistics={it: _invented(chance) for it in sorted(entry.predicates)})
        for name, entry in catalog.graphs.items()
    }
    return replace(catalog, graphs=graphs)


def _invented(chance):
    def histogram(low, high):
        return Histogram.of(chance.uniform(low, high) for _ in range(chance.choice([1, 20, 20])))

    def spread():
        return Spread(histogram(-180, 180), histogram(-90, 90))

    def end():
        return EndStatistics(min(count, chance.choice([1, 10, count, count])), {}, spread())

    count = chance.choice([0, 3, 300, 3000, 30_000, 30_000, 300_000])
    lengths = histogram(0, chance.choice([0, 100, 1e5, 1e9]))
    times = histogram(0, 2e9)
    return PredicateStatistics(
        count, end(), end(), times, histogram(1, 1), spread(), times, lengths
    )

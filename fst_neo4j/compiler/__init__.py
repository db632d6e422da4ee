"""From a request and a catalog to an immutable plan. `pipeline.compile_query` is the way in."""

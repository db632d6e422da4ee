# The SPARQL endpoint and workbench, for a Neo4j that runs elsewhere: see docker-compose.yml.
# The base needs `python` 3.11 or later with its venv module, and `useradd`.
ARG BASE_IMAGE=python:3.13-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY cypher cypher
COPY examples examples
COPY fst_neo4j fst_neo4j
# Only the managed server needs the Maven client and pip. Its data would end with the container.
RUN python -m venv /opt/fst-neo4j \
    && /opt/fst-neo4j/bin/pip install --no-cache-dir ".[crs,excel,fast,parquet]" \
    && /opt/fst-neo4j/bin/pip uninstall --yes jgo cjdk pip

FROM ${BASE_IMAGE}
RUN useradd --create-home --uid 10001 fst
COPY --from=build /opt/fst-neo4j /opt/fst-neo4j
ENV PATH=/opt/fst-neo4j/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/fst
EXPOSE 8000
# Docker hands the user's proxy settings to every container, and this must not use them.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8000/health')"]
CMD ["fst-neo4j", "serve", "--host", "0.0.0.0", "--port", "8000"]

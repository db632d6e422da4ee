"""The metrics for Prometheus. No label takes its value from what a client has sent."""

from collections.abc import Iterator
from typing import get_args

import prometheus_client as prometheus
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.exposition import choose_encoder
from prometheus_client.registry import Collector
from starlette.requests import Request
from starlette.responses import Response

from fst_neo4j.web.guards import allow_reading
from fst_neo4j.web.monitoring.log import Log
from fst_neo4j.web.monitoring.visits import Operation, Visit
from fst_neo4j.web.service import Service

_ROUTES = ("/", "/sparql", "/store", "/health", "/metrics", "/static", "/workbench")
_METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS")
_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300)


class Metrics(Collector):
    def __init__(self, service: Service, log: Log) -> None:
        self._service, self._log = service, log
        self._registry = prometheus.CollectorRegistry()
        self._registry.register(self)
        prometheus.ProcessCollector(registry=self._registry)
        self._requests = self._counter(
            "http_requests", "Requests that have ended.", "route", "method", "status"
        )
        self._incomplete = self._counter(
            "http_incomplete_responses", "Responses that were not sent to their end.", "route"
        )
        self._bytes = self._counter("http_response_bytes", "Bytes of response bodies.", "route")
        self._request_seconds = self._histogram(
            "http_request_duration_seconds", "The time to the last byte of a response.", "route"
        )
        self._query_seconds = self._histogram(
            "query_duration_seconds", "The time to the first byte of an answer.", "operation"
        )
        self._slow = self._counter("slow_queries", "Those that reached --slow-query.", "operation")
        # A rate misses the first event of a series that did not exist before it.
        for operation in get_args(Operation):
            self._query_seconds.labels(operation)
            self._slow.labels(operation)

    def record(self, visit: Visit) -> None:
        first_segment = "/".join(visit.path.split("/", 2)[:2])
        route = first_segment if first_segment in _ROUTES else "other"
        method = visit.method if visit.method in _METHODS else "other"
        self._requests.labels(route, method, visit.status).inc()
        self._incomplete.labels(route).inc(not visit.is_complete)
        self._bytes.labels(route).inc(visit.bytes)
        self._request_seconds.labels(route).observe(visit.seconds)
        if work := visit.work:
            self._query_seconds.labels(work.operation).observe(work.seconds)
            self._slow.labels(work.operation).inc(visit.is_slow(self._service.settings.slow_query))

    def collect(self) -> Iterator[Metric]:
        """Those that are read off the server when Prometheus asks."""
        busy = GaugeMetricFamily("fst_neo4j_busy_threads", "Threads at work.", labels=["kind"])
        waiting = GaugeMetricFamily(
            "fst_neo4j_waiting_requests", "Requests that wait for a thread.", labels=["kind"]
        )
        for kind, threads in (("read", self._service.readers), ("write", self._service.writers)):
            busy.add_metric([kind], threads.busy)
            waiting.add_metric([kind], threads.waiting)
        yield from (busy, waiting)
        yield CounterMetricFamily(
            "fst_neo4j_dropped_log_lines", "Lines that could not be written.", self._log.dropped
        )

    async def endpoint(self, service: Service, request: Request) -> Response:
        """Needs neither a thread nor Neo4j, and so answers when those are the trouble."""
        allow_reading(request, service.settings)
        encode, media_type = choose_encoder(request.headers.get("accept", ""))
        return Response(encode(self._registry), headers={"Content-Type": media_type})

    def _counter(self, name: str, meaning: str, *labels: str) -> prometheus.Counter:
        return prometheus.Counter(name, meaning, labels, "fst_neo4j", registry=self._registry)

    def _histogram(self, name: str, meaning: str, *labels: str) -> prometheus.Histogram:
        return prometheus.Histogram(
            name, meaning, labels, "fst_neo4j", registry=self._registry, buckets=_SECONDS
        )

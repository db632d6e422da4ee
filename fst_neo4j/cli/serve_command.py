"""The `serve` command."""

import math
import os
from contextlib import suppress
from typing import Annotated

import typer

from fst_neo4j.cli.options import DatasetName, GraphName, Uri, tell

commands = typer.Typer()


@commands.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    allow_host: Annotated[
        list[str] | None, typer.Option(help="Another name that clients reach the server by.")
    ] = None,
    allow_origin: Annotated[
        list[str] | None, typer.Option(help="A site whose pages may read: https://example.org")
    ] = None,
    timeout: Annotated[
        float, typer.Option(min=0, help="Seconds for a query or an update; 0 for no limit.")
    ] = 30,
    max_body: Annotated[
        int, typer.Option(min=1, help="Megabytes for an update or an upload.")
    ] = 32,
    tiles: Annotated[
        str | None, typer.Option(help="Map tiles for the workbench: https://…/{z}/{x}/{y}.png")
    ] = None,
    slow_query: Annotated[
        float,
        typer.Option(min=0, help="Log a query or update that takes this many seconds; 0 for none."),
    ] = 1,
    request_log: Annotated[bool, typer.Option(help="Log a line for each request.")] = True,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Run the SPARQL endpoint, the graph store and the workbench.

    Writing needs the token in FST_NEO4J_TOKEN, and with none set the server is read-only.
    FST_NEO4J_READ_TOKEN guards reading too.
    """
    from fst_neo4j.engine.opening import open_engine
    from fst_neo4j.web import serving
    from fst_neo4j.web.guards import LOOPBACK
    from fst_neo4j.web.service import Service
    from fst_neo4j.web.settings import MEGABYTE, READ_TOKEN, WRITE_TOKEN, Settings

    settings = Settings(
        hosts=(host, *(allow_host or ())),
        origins=tuple(it.rstrip("/") for it in allow_origin or ()),
        timeout=timeout or math.inf,
        max_body=max_body * MEGABYTE,
        tiles=tiles,
        write_token=os.environ.get(WRITE_TOKEN, "").strip() or None,
        read_token=os.environ.get(READ_TOKEN, "").strip() or None,
        request_log=request_log,
        slow_query=slow_query or math.inf,
    )
    with open_engine(uri, dataset=dataset) as engine, serving.listen(host, port) as listener:
        service, address = Service(engine, graph, settings), serving.address_of(listener)
        tell(f"Workbench    {address}\nSPARQL       {address}sparql\nGraph store  {address}store")
        if not settings.write_token:
            tell(f"It is read-only. To allow writing, set {WRITE_TOKEN}.")
        if host not in LOOPBACK and not settings.read_token:
            tell(f"warning: whoever reaches {host} can read everything; {READ_TOKEN} prevents that")
        with suppress(KeyboardInterrupt):
            serving.run(service, listener)

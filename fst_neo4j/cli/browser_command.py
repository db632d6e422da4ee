"""The `browser` command."""

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote, urlencode, urlsplit

import typer

from fst_neo4j.cli.options import DatasetName, GraphName, Uri, tell
from fst_neo4j.errors import FstError
from fst_neo4j.resources import cypher, folder

if TYPE_CHECKING:
    from fst_neo4j.store.connection import Connection

commands = typer.Typer()

_HTTP_PORT, _BOLT_PORT = 7474, 7687
_SCREENS = {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}


@commands.command()
def browser(
    open_it: Annotated[
        bool, typer.Option("--open/--no-open", help="Open the page, or only print its address.")
    ] = True,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Open Neo4j Browser on the data, and say how to log in."""
    import webbrowser

    from fst_neo4j.compiler.cypher.pasting import with_values
    from fst_neo4j.engine.connecting import connect
    from fst_neo4j.model.names import graph_iri, graph_label

    with connect(uri, dataset=dataset) as database:
        names = [it.name for it in database.graphs() if len(it)]
        given = uri or os.environ.get("NEO4J_URI")
        page, login_uri, password = _login(given, database._dataset.connection)
    name = graph_iri(graph) if graph or not names else names[0]
    if name not in names:
        tell(f"note: {graph_label(name)} holds nothing yet; try `fst-neo4j demo`")
    parameters = {"dataset": dataset, "graph": graph_label(name) if name else "", "degree": 0.0}
    lines = [it for it in cypher("browser/above_degree").splitlines() if not it.startswith("//")]
    first = with_values("\n".join(lines), parameters)
    fields = {"connectURL": login_uri, "cmd": "edit", "arg": first}
    address = f"{page}?{urlencode(fields, quote_via=quote)}"
    tell(
        f"Log in as {urlsplit(login_uri).username}, with {password}.\n"
        f"The editor then holds a query that draws {graph_label(name)}: press Ctrl+Enter.\n"
        f"More queries and a style sheet are in {folder('cypher') / 'browser'}."
    )
    print(address, flush=True)
    # With no display, Python would start a text browser in this terminal.
    has_screen = sys.platform != "linux" or os.environ.keys() & _SCREENS
    if open_it and has_screen:
        webbrowser.open(address)


def _login(uri: str | None, connection: "Connection") -> tuple[str, str, str]:
    """Browser's page, the address for its form, and where the password is. That is in no URL."""
    if not uri:
        from fst_neo4j.managed.home import USERNAME
        from fst_neo4j.managed.server import ManagedServer

        managed = ManagedServer()
        state = managed.start()
        login_uri = state.uri.replace("://", f"://{USERNAME}@")
        return state.browser_url, login_uri, f"the password in {managed.home.password_file}"
    parts, port = urlsplit(uri), _HTTP_PORT
    with suppress(FstError, IndexError):
        port = connection.reads().run(cypher("server/http_port"), {})[0][0] or port
    host = f"[{parts.hostname}]" if ":" in (parts.hostname or "") else parts.hostname
    site = f"https://{host}" if "+s" in parts.scheme else f"http://{host}:{port}"
    tell("note: this is not the managed Neo4j, and its Browser may be at another port")
    user = quote(os.environ.get("NEO4J_USERNAME") or "neo4j", safe="")
    login_uri = f"{parts.scheme}://{user}@{host}:{parts.port or _BOLT_PORT}"
    return f"{site}/browser/", login_uri, "its password"

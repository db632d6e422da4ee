"""The `browser` command."""

import os
import sys
from string import Template
from typing import Annotated
from urllib.parse import quote, urlencode, urlsplit

import typer

from fst_neo4j.api.database import Database
from fst_neo4j.cli.options import DatasetName, GraphName, Uri, tell
from fst_neo4j.compiler.cypher.printer import literal
from fst_neo4j.engine.browsing import http_port
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.model.names import graph_iri, graph_label
from fst_neo4j.resources import cypher, folder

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

    with open_engine(uri, dataset=dataset) as engine:
        names = [it.name for it in Database(engine).graphs() if len(it)]
        given = uri or os.environ.get("NEO4J_URI")
        page, login_uri, password = _login(given, engine)
    name = graph_iri(graph) if graph or not names else names[0]
    if name not in names:
        tell(f"note: {graph_label(name)} holds nothing yet; try `fst-neo4j demo`")
    parameters = {"dataset": dataset, "graph": graph_label(name) if name else "", "degree": 0.0}
    lines = [it for it in cypher("browser/above_degree").splitlines() if not it.startswith("//")]
    # Browser shows no rows for a script that first sets parameters, so the values go in the text.
    first = Template("\n".join(lines)).substitute(
        {it: literal(parameters[it]) for it in parameters}
    )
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


def _login(uri: str | None, engine: Engine) -> tuple[str, str, str]:
    """Browser's page, the address for its form, and where the password is. That is in no URL."""
    if not uri:
        from fst_neo4j.managed.home import USERNAME
        from fst_neo4j.managed.server import ManagedServer

        managed = ManagedServer()
        state = managed.start()
        login_uri = state.uri.replace("://", f"://{USERNAME}@")
        return state.browser_url, login_uri, f"the password in {managed.home.password_file}"
    parts, port = urlsplit(uri), http_port(engine.dataset) or _HTTP_PORT
    host = f"[{parts.hostname}]" if ":" in (parts.hostname or "") else parts.hostname
    site = f"https://{host}" if "+s" in parts.scheme else f"http://{host}:{port}"
    tell("note: this is not the managed Neo4j, and its Browser may be at another port")
    user = quote(os.environ.get("NEO4J_USERNAME") or "neo4j", safe="")
    login_uri = f"{parts.scheme}://{user}@{host}:{parts.port or _BOLT_PORT}"
    return f"{site}/browser/", login_uri, "its password"

from tests.support.plain_graphs import HEADER, objects, statements


def test_load_and_export_through_pipes(cli, db, people_csv):
    done = cli("load", "-", "--graph", "a", "--crs", "planar", input=people_csv.read_text())
    assert (done.stdout, done.stderr) == ("", "Loaded 17 statements.\n")
    cli("load", "-", "--graph", "b", input=cli("export", "-", "--graph", "a").stdout)
    assert statements(db.graph("b")) == statements(db.graph("a"))
    assert db.graph("b").crs == "planar"


def test_a_dry_run_shows_the_reading_and_writes_nothing(cli, db, save):
    save("6,2,4,1289241911\n6,5,-2,1289241941\n")
    done = cli(
        *("load", "data.csv", "--dry-run", "--crs", "planar", "--no-header", "--subject", "{1}"),
        *("--predicate", "trusts", "--object", "{2}", "--object-type", "name"),
        *("--degree", "{3}", "--degree-range", "0", "10"),
    )
    lines = [line.split() for line in done.stdout.splitlines()]
    assert ["degree", "{3}"] in lines
    assert ["ex:6", "ex:trusts", "ex:2", "0.4"] in lines
    assert "not used: '4'" in done.stderr
    assert "1 statement, 1 skipped" in done.stderr
    assert db.graphs() == []


def test_a_dry_run_that_fails_still_gives_its_notes(cli, save):
    save("subject,predicate,object,degree,sure\na,p,b,0.5,80\n")
    done = cli("load", "data.csv", "--dry-run", "--degree", "sure", status=1)
    assert "write {sure}" in done.stderr


def test_several_files_load_together_or_not_at_all(cli, db, save, tmp_path):
    save(f"{HEADER}\na,p,b\n", "good.csv")
    save(f"{HEADER},degree\na,p,c,0.5\na,p,d,5\n", "bad.csv")
    refused = cli("load", "good.csv", "bad.csv", "--crs", "planar", status=1)
    assert "bad.csv, line 3, column 'degree'" in refused.stderr
    assert db.graphs() == []
    cli("load", "bad.csv", "--skip-bad", "--rejects", "rejects.csv")
    assert objects(db.graph()) == {"c"}
    assert (tmp_path / "rejects.csv").read_text().splitlines()[1:] == ["a,p,d,5"]


def test_exporting_a_graph_that_is_not_there_is_an_error(cli, tmp_path):
    assert "no graph 'nope'" in cli("export", "a.ttl", "--graph", "nope", status=1).stderr
    assert list(tmp_path.iterdir()) == []

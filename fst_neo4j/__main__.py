from fst_neo4j.cli import main

main()

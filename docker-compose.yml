# Neo4j with its Browser on port 7474, and the SPARQL endpoint and workbench on port 8000.
# Set NEO4J_PASSWORD first, in the environment or in a file named .env: see docs/docker.md.
name: fst-neo4j

services:
  neo4j:
    image: neo4j:5.26.30
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?choose a password of at least 8 characters}
      NEO4J_server_memory_heap_max__size: ${NEO4J_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${NEO4J_PAGE_CACHE:-1g}
      NEO4J_db_transaction_monitor_check_interval: 200ms
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      # Otherwise Neo4j Browser loads analytics scripts and fonts from outside hosts.
      NEO4J_dbms_security_http__static__content__security__policy__header: >-
        default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline';
        base-uri 'none'; object-src 'none'; frame-ancestors 'none'; connect-src 'self' ws: wss:
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    volumes:
      - data:/data
    healthcheck:
      # Over HTTP, because cypher-shell would need the password among its arguments.
      test: ["CMD", "wget", "--quiet", "--output-document=/dev/null", "http://127.0.0.1:7474/"]
      interval: 5s
      timeout: 5s
      start_period: 2m
    stop_grace_period: 2m
    restart: unless-stopped

  fst-neo4j:
    build: .
    command:
      - fst-neo4j
      - serve
      - --host
      - 0.0.0.0
      - --port
      - "8000"
      - --allow-host
      - ${FST_NEO4J_HOST:-localhost}
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?choose a password of at least 8 characters}
      # With no token, the endpoint is read-only.
      FST_NEO4J_TOKEN: ${FST_NEO4J_TOKEN:-}
      FST_NEO4J_READ_TOKEN: ${FST_NEO4J_READ_TOKEN:-}
    ports:
      - "127.0.0.1:8000:8000"
    depends_on:
      neo4j:
        condition: service_healthy
    init: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

volumes:
  data:

"""Gives a new server a random password, without ever putting it on a command line."""

import hashlib
import secrets
import shutil

from fst_neo4j.managed.home import USERNAME, Home, write_private

_ROUNDS = 1024


def prepare_password(home: Home) -> None:
    """Call this only while the server is stopped."""
    password = home.password()
    if password is None:
        # The system database knows only the lost password. It holds no graph data, and Neo4j
        # makes a new one.
        for kind in ("databases", "transactions"):
            if (system := home.data / kind / "system").exists():
                shutil.rmtree(system)
        password = secrets.token_hex(16)
        write_private(home.password_file, password)
    # `neo4j-admin dbms set-initial-password` writes the same file, but takes the password as an
    # argument. Neo4j reads it when it creates the system database.
    initial = home.data / "dbms" / "auth.ini"
    initial.parent.mkdir(parents=True, exist_ok=True)
    write_private(initial, f"{USERNAME}:{_credential(password)}:\n")


def _credential(password: str) -> str:
    salt = secrets.token_bytes(32)
    digest = salt + password.encode()
    for _ in range(_ROUNDS):
        digest = hashlib.sha256(digest).digest()
    return f"SHA-256,{digest.hex()},{salt.hex()},{_ROUNDS}"

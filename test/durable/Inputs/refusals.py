"""Usage: refusals.py BANK

Gives the bank files and disks that will not do. Prints each outcome; fails if a file is not left as it was.
"""

import ctypes
import resource
import signal
import sqlite3
import sys
from pathlib import Path
from typing import Any

from bank import Bank, Outcome

STORE = Path("refused.db")


def used_bank() -> Bank:
    bank = Bank(sys.argv[1], str(STORE))
    assert bank.run(20) == (0, "")
    return bank


def files() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in Path().glob(f"{STORE}*") if path.suffix != ".db-shm"}


def show(case: str, result: Outcome) -> None:
    print(f"{case}: {result[0]} {result[1].strip()}")


def refuses(case: str, bank: Bank, **more: Any) -> None:
    before = files()
    show(case, bank.run(5, **more))
    assert files() == before, case


def with_sql(sql: str) -> None:
    connection = sqlite3.connect(STORE)
    connection.executescript(sql)
    connection.close()


def obey_permissions() -> None:
    """Gives up all capabilities for good, or root could write any file."""
    libc, version_3, pr_set_no_new_privs = ctypes.CDLL(None), 0x20080522, 38
    assert libc.capset((ctypes.c_uint32 * 2)(version_3, 0), (ctypes.c_uint32 * 6)()) == 0
    assert libc.prctl(pr_set_no_new_privs, *map(ctypes.c_ulong, (1, 0, 0, 0))) == 0


def limit_file_size() -> None:
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))


def bad_files() -> None:
    bank = used_bank()
    whole = STORE.read_bytes()
    assert set(files()) == {STORE.name}
    page = 4096
    for case, contents in [("text", b"not a database\n" * 20), ("one byte", b"x"),
                           ("cut", whole[:page + 100]),
                           ("overwritten", whole[:page] + b"\xff" * page + whole[2 * page:]),
                           ("one letter", whole.replace(b"client 2value20", b"client 2value21"))]:
        assert contents != whole
        STORE.write_bytes(contents)
        refuses(case, bank)
    for case, sql in [("newer", "PRAGMA user_version = 2"), ("no table", "DROP TABLE log")]:
        STORE.write_bytes(whole)
        with_sql(sql)
        refuses(case, bank)
    STORE.unlink()
    with_sql("PRAGMA journal_mode = WAL; CREATE TABLE entries(x); INSERT INTO entries VALUES(1)")
    refuses("foreign", bank)
    STORE.write_bytes(whole)
    STORE.chmod(0o444)
    refuses("read-only", bank, preexec_fn=obey_permissions)
    STORE.chmod(0o644)
    bank.check()
    show("no folder", Bank(sys.argv[1], "missing/store.db").run(5))


def second_process() -> None:
    bank = used_bank()
    first = bank.start(-1)
    lines = [first.stdout.readline()]
    show("second", bank.run(5))
    lines += [first.stdout.readline() for _ in range(200)]
    assert lines[-1].startswith("made")
    first.kill()
    bank.finish(first, lines)
    bank.check()


def failing_disks() -> None:
    full = ["lossy=1", "room=200"]
    cases: list[tuple[str, list[str], dict[str, Any]]] = [
        ("full", full, {}),
        ("full, seeded", full, {"environment": {"RECANT_SEED": "1"}}),
        ("no sync", ["lossy=1", "good_syncs=20"], {}),
        ("quota", [], {"preexec_fn": limit_file_size}),
    ]
    for case, options, more in cases:
        bank = used_bank()
        show(case, bank.run(-1, options, **more))
        bank.check()


bad_files()
second_process()
failing_disks()

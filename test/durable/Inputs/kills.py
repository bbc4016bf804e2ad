"""Usage: kills.py BANK KILLS [OPTION=NUMBER...]

Kills a busy bank that many times. Most runs lose their unsynced writes too.
"""

import random
import signal
import sys
import time

from bank import Bank, Broken

KILLS_OF_A_STORE = 10


def kill_once(bank: Bank, number: int, extra: list[str]) -> None:
    chance = random.Random(number)
    environment = chance.choice([{"RECANT_SEED": str(number + 1)},
                                 {"RECANT_THREADS": "1"},
                                 {"RECANT_THREADS": "2"},
                                 {"RECANT_THREADS": "8", "RECANT_PLACEMENT": "spread"}])
    options = [f"lossy={number + 1}"] if number % 5 != 4 else []
    # This also reaches the making of the file, and the recovery from the last kill.
    kills_itself = number % 5 == 0
    if kills_itself:
        options.append(f"die_after={chance.randrange(chance.choice([30, 300, 3000]))}")
    process = bank.start(-1, options + extra, environment)
    lines = []
    if not kills_itself:
        for _ in range(chance.randrange(50, chance.choice([100, 1000]))):
            lines.append(process.stdout.readline())
        time.sleep(chance.random() / 500)
        process.kill()
    status, errors = bank.finish(process, lines)
    if (status, errors) != (-signal.SIGKILL, ""):
        raise Broken(f"the bank ended with {status}: {errors}")


def main(program: str, kills: str, *extra: str) -> None:
    transfers = 0
    for first in range(0, int(kills), KILLS_OF_A_STORE):
        bank = Bank(program, "killed.db")
        for number in range(first, min(first + KILLS_OF_A_STORE, int(kills))):
            kill_once(bank, number, list(extra))
        bank.check()
        transfers += sum(bank.acknowledged.values())
    print(f"{kills} kills, {transfers} transfers: none torn, none lost")


try:
    main(*sys.argv[1:])
except Broken as problem:
    sys.exit(str(problem))

"""Usage: redis_clients.py STORE"""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import contextlib
import socket
import subprocess
import sys
import threading


class Store:
    def __init__(self, *options):
        self.process = subprocess.Popen([sys.argv[1], "--port", "0", *options], stdout=subprocess.PIPE,
                                        stderr=subprocess.PIPE, text=True)
        self.port = int(self.process.stdout.readline().split(":")[1])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def tool(self, name, *arguments, text=None):
        return subprocess.run([name, "-h", "127.0.0.1", "-p", str(self.port), *arguments], input=text,
                              check=True, capture_output=True, text=True).stdout

    def terminate(self):
        self.process.terminate()
        assert (self.process.communicate(), self.process.returncode) == (("", ""), 0)


class Client:
    def __init__(self, store):
        self.socket = socket.create_connection(("127.0.0.1", store.port))
        self.replies = self.socket.makefile("rb")

    def send(self, *words):
        words = [word if isinstance(word, bytes) else str(word).encode() for word in words]
        self.socket.sendall(b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%s\r\n" % (len(w), w) for w in words))

    def reply(self):
        line = self.replies.readline()
        if not line:
            raise ConnectionError
        if line.startswith(b"*"):
            return [self.reply() for _ in range(int(line[1:]))]
        if line.startswith(b"$"):
            return self.replies.read(int(line[1:]) + 2)[:-2] if line != b"$-1\r\n" else None
        return int(line[1:]) if line.startswith(b":") else line.decode().rstrip()

    def ask(self, *words):
        self.send(*words)
        return self.reply()


SESSION = """
PING                          | PONG
pInG "two words"              | "two words"
GET a                         | (nil)
SET a 1                       | OK
INCR a                        | (integer) 2
INCRBY a 10                   | (integer) 12
DECRBY b 5                    | (integer) -5
MSET c x d 9223372036854775807 | OK
MGET a none                   | 1) "12" | 2) (nil)
EXISTS a a none               | (integer) 2
DBSIZE                        | (integer) 4
DEL b b none                  | (integer) 1
INCR c                        | (error) ERR value is not an integer or out of range
INCRBY a 007                  | (error) ERR value is not an integer or out of range
INCR d                        | (error) ERR increment or decrement would overflow
DECRBY a -9223372036854775808 | (error) ERR decrement would overflow
MSET a                        | (error) ERR wrong number of arguments for 'mset' command
FLY "x"                       | (error) ERR unknown command 'fly'
EXEC                          | (error) ERR EXEC without MULTI
MULTI                         | OK
MULTI                         | (error) ERR MULTI calls can not be nested
INCR a                        | QUEUED
GET a                         | QUEUED
EXEC                          | 1) (integer) 13 | 2) "13"
MULTI                         | OK
DEL a                         | QUEUED
SET e 1                       | QUEUED
INCR c                        | QUEUED
EXEC | (error) EXECABORT Transaction discarded because of: value is not an integer or out of range
MULTI                         | OK
DEL a                         | QUEUED
GET                           | (error) ERR wrong number of arguments for 'get' command
EXEC                          | (error) EXECABORT Transaction discarded because of previous errors.
MULTI                         | OK
DEL a                         | QUEUED
DISCARD                       | OK
MGET a e                      | 1) "13" | 2) (nil)
"""


def commands(store):
    rows = [[cell.strip() for cell in line.split("|")] for line in SESSION.strip().splitlines()]
    output = store.tool("redis-cli", "--no-raw", text="".join(row[0] + "\n" for row in rows))
    # redis-cli adds the time of a command that was slow.
    replies = [line for line in output.splitlines() if not line.endswith("s)")]
    assert replies == [cell for row in rows for cell in row[1:]], output


def protocol(store):
    client = Client(store)
    binary = bytes(range(256)) * 4096
    assert client.ask("SET", b"\r\n\0", binary) == "+OK" and client.ask("GET", b"\r\n\0") == binary
    assert client.ask(b"a\r\nb") == "-ERR unknown command 'a  b'"
    assert client.ask("MGET", *[b"\r\n\0"] * 65) == "-ERR the reply is too large"
    for byte in b"\r\n*0\r\nset  k v\n*2\r\n$3\r\nGET\r\n$1\r\nk\r\nQUIT\r\nPING\r\n":
        client.socket.sendall(bytes([byte]))
    assert client.replies.read() == b"+OK\r\n$1\r\nv\r\n+OK\r\n"
    for request in (b"*1\r\n$99999999999\r\n", b"*99999999\r\n", b"*1\r\n$-5\r\n", b"*x\r\n",
                    b"*1\r\nPING\r\n", b"*1\r\n$2\r\nPING\r\n", b"x" * 70000):
        client = Client(store)
        client.socket.sendall(b"PING\r\n" + request)
        assert client.reply() == "+PONG" and client.reply().startswith("-ERR Protocol error"), request
        assert client.replies.read() == b""


def benchmark(store):
    """Returns how often it has raised its counter."""
    for pipeline in ("1", "16"):
        output = store.tool("redis-benchmark", "--csv", "-n", "1600", "-c", "10", "-P", pipeline,
                            "-t", "ping,set,get,incr,mset")
        assert len(output.splitlines()) == 7, output
    count = int(Client(store).ask("GET", "counter:__rand_int__"))
    assert count >= 3200
    return count


ACCOUNTS = [f"account {number}" for number in range(4)]


def transfer_until_killed(client, number, acknowledged, is_busy):
    with contextlib.suppress(ConnectionError):
        while True:
            for words in (["MULTI"], ["DECRBY", ACCOUNTS[number], 3], ["INCRBY", ACCOUNTS[number - 1], 3],
                          ["INCR", f"done {number}"], ["EXEC"], ["MGET", *ACCOUNTS]):
                client.send(*words)
            acknowledged[number] = [client.reply() for _ in range(5)][-1][-1]
            if sum(int(balance or 0) for balance in client.reply()) != 0:
                acknowledged[number] = "torn"
            if acknowledged[number] in (50, "torn"):
                is_busy.set()
                if acknowledged[number] == "torn":
                    return


def kill_and_restart():
    acknowledged = [0] * len(ACCOUNTS)
    with Store("--file", "store.db") as store:
        count = benchmark(store)
        assert Client(store).ask("SET", b"\0\xff", b"\xfe\0") == "+OK"
        is_busy = threading.Event()
        threads = [threading.Thread(target=transfer_until_killed,
                                    args=(Client(store), number, acknowledged, is_busy))
                   for number in range(len(ACCOUNTS))]
        for thread in threads:
            thread.start()
        is_busy.wait()
    for thread in threads:
        thread.join()
    with Store("--file", "store.db") as store:
        assert store.tool("redis-cli", "GET", "counter:__rand_int__") == f"{count}\n"
        client = Client(store)
        assert client.ask("GET", b"\0\xff") == b"\xfe\0"
        done = [int(client.ask("GET", f"done {number}") or 0) for number in range(len(ACCOUNTS))]
        for number, account in enumerate(ACCOUNTS):
            assert done[number] in (acknowledged[number], acknowledged[number] + 1), (done, acknowledged)
            assert int(client.ask("GET", account) or 0) == 3 * (done[(number + 1) % len(done)] - done[number])
        store.terminate()


with Store() as in_memory:
    commands(in_memory)
    protocol(in_memory)
    benchmark(in_memory)
    in_memory.terminate()
kill_and_restart()

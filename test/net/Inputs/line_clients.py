"""Usage: line_clients.py SERVER CONNECTIONS

Tries line_server.cpp with clients that are many, or that behave badly. Prints what it has measured.
"""
# mypy: allow-untyped-defs, allow-untyped-calls, no-check-untyped-defs

import contextlib
import os
import resource
import select
import socket
import struct
import subprocess
import sys
import time

import psutil  # type: ignore

MEGABYTE = 1 << 20


class Server:
    def __init__(self, descriptors):
        self.process = subprocess.Popen(
            [sys.argv[1]], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
            env={**os.environ, "RECANT_THREADS": "2"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (descriptors, descriptors)))
        self.port = int(self.process.stdout.readline())
        self.facts = psutil.Process(self.process.pid)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port))

    def peak_memory(self):
        with open(f"/proc/{self.process.pid}/status") as status:
            return next(int(line.split()[1]) << 10 for line in status if line.startswith("VmHWM"))

    def switches(self):
        return sum(psutil.Process(thread.id).num_ctx_switches().voluntary for thread in self.facts.threads())

    def await_rest(self):
        """Returns once no thread has run for a while. A server that polls never gets there."""
        before = None
        while (now := (self.switches(), self.facts.cpu_times())) != before:
            before = now
            time.sleep(0.2)

    def await_descriptors(self, most):
        while self.facts.num_fds() > most:
            time.sleep(0.01)

    def terminate(self):
        self.process.terminate()
        output, errors = self.process.communicate()
        assert (output, self.process.returncode) == ("goodbye\n", 0), (output, errors)
        return errors


def expect(client, wanted):
    got = client.recv(len(wanted), socket.MSG_WAITALL)
    assert got == wanted, (got, wanted)


def echo(client):
    client.sendall(b"hello\n")
    expect(client, b"hello\n")


def reset(client):
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()


def many(count):
    with Server(count + 100) as server:
        clients = []
        for _ in range(count):
            clients.append(server.connect())
            echo(clients[-1])
        for number, client in enumerate(clients):
            client.sendall(b"%d\n" % number)
        for number, client in enumerate(clients):
            expect(client, b"%d\n" % number)
        server.await_rest()
        print(f"{count} connections: {server.peak_memory() >> 20} MiB, {server.facts.num_threads()} threads")
        assert server.peak_memory() < 30 * MEGABYTE + count * 64 * 1024
        assert server.terminate() == ""
        assert all(client.recv(1) == b"" for client in clients)


def flood_without_reading(server, line):
    client = server.connect()
    client.setblocking(False)
    sent = 0
    while select.select([], [client], [], 0.1)[1]:
        sent += client.send(line * (65536 // len(line)))
        assert sent < 200 * MEGABYTE, "the server takes input without end"
    return client


def rude():
    with Server(1000) as server:
        polite = server.connect()
        echo(polite)
        idle_descriptors = server.facts.num_fds()
        deaf = [flood_without_reading(server, line) for line in (b"big\n", b"x" * 999 + b"\n")]
        echo(polite)

        with server.connect() as endless:
            with contextlib.suppress(ConnectionError):
                for _ in range(100):
                    endless.sendall(b"x" * MEGABYTE)
        with server.connect() as long:
            long.sendall(b"x" * MEGABYTE + b"x")
            expect(long, b"too long\n")
        echo(polite)

        for _ in range(20):
            client = server.connect()
            client.sendall(b"big\n" * 20)
            expect(client, b"xxx")
            reset(client)
        echo(polite)

        reset(deaf.pop())
        server.await_descriptors(idle_descriptors + 1)
        server.await_rest()
        print(f"rude clients: {server.peak_memory() >> 20} MiB")
        assert server.peak_memory() < 100 * MEGABYTE
        assert server.terminate() == ""


def out_of_descriptors():
    with Server(32) as server:
        clients = [server.connect() for _ in range(60)]
        assert "Too many open files" in server.process.stderr.readline()
        for client in clients:
            echo(client)
            client.close()
        server.await_rest()
        assert server.terminate() == ""
        print("out of descriptors: all were served")


_, limit = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit))
out_of_descriptors()
rude()
many(min(int(sys.argv[2]), limit - 200))

"""Usage: delayed_network.py DELAY_MS PROGRAM...

Part of namespaces.sh. Makes the hosts, starts mpirun on the first, and is the switch between them until that
ends. The delay is added here because not every kernel has netem.
"""

import fcntl
import os
import select
import struct
import subprocess
import sys
import tempfile
import time
from collections import Counter, deque
from pathlib import Path

HOSTS = (1, 2, 3)
SUBNET = "10.77.0"
TUNSETIFF = 0x400454CA
TAP_WITHOUT_HEADERS = 0x1002


def open_tap(name: str) -> int:
    tap = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH22x", name.encode(), TAP_WITHOUT_HEADERS))
    return tap


def make_host(host: int, folder: Path) -> int:
    """Returns the switch's end of the host's link. `folder/ADDRESS` then holds a process of the host."""
    holder = subprocess.Popen(["unshare", "--net", "--uts", "sh", "-c", "echo; exec sleep infinity"],
                              stdout=subprocess.PIPE)
    assert holder.stdout is not None and holder.stdout.readline()
    (folder / f"{SUBNET}.{host}").write_text(str(holder.pid))
    tap = open_tap("wire")
    subprocess.run(["ip", "link", "set", "wire", "netns", str(holder.pid)], check=True)
    setup = (f"hostname host{host} && ip link set lo up && ip address add {SUBNET}.{host}/24 dev wire && "
             f"ip link set wire address 02:00:00:00:00:0{host} up")
    subprocess.run([folder / "enter", f"{SUBNET}.{host}", setup], check=True)
    return tap


def start_job(folder: Path, program: list[str]) -> subprocess.Popen[bytes]:
    settings = {"plm_rsh_agent": str(folder / "enter"), "plm_rsh_no_tree_spawn": "1", "pml": "ob1",
                "btl": "tcp,self", "btl_tcp_if_include": "wire", "oob_tcp_if_include": "wire",
                "orte_tmpdir_base": str(folder), "rtc": "^hwloc"}
    environment = os.environ | {f"OMPI_MCA_{name}": value for name, value in settings.items()}
    first = (folder / f"{SUBNET}.{HOSTS[0]}").read_text()
    hosts = ",".join(f"{SUBNET}.{host}" for host in HOSTS)
    return subprocess.Popen(["nsenter", "--net", "--uts", "--target", first, "mpirun", "--allow-run-as-root",
                             "--bind-to", "none", "--stdin", "none", "--host", hosts, *program],
                            env=environment)


def switch(taps: dict[int, int], delay: float, job: subprocess.Popen[bytes]) -> Counter[tuple[int, int]]:
    """`taps` gives the host of each link. Returns the number of frames from host to host."""
    frames: Counter[tuple[int, int]] = Counter()
    under_way: deque[tuple[float, int, bytes]] = deque()
    while job.poll() is None:
        timeout = max(0.0, under_way[0][0] - time.monotonic()) if under_way else 0.05
        for source in select.select(list(taps), [], [], timeout)[0]:
            frame = os.read(source, 65536)
            is_for_all = frame[0] & 1
            for target, host in taps.items():
                if target != source and (is_for_all or frame[5] == host):
                    under_way.append((time.monotonic() + delay, target, frame))
                    frames[taps[source], host] += 1
        while under_way and under_way[0][0] <= time.monotonic():
            os.write(*under_way.popleft()[1:])
    return frames


def main(delay_ms: str, *program: str) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        enter = folder / "enter"  # Stands in for ssh.
        enter.write_text('#!/bin/sh\nholder=$(cat "$(dirname "$0")/$1") && shift &&\n'
                         'exec nsenter --net --uts --target "$holder" sh -c "$*"\n')
        enter.chmod(0o755)
        taps = {make_host(host, folder): host for host in HOSTS}
        job = start_job(folder, list(program))
        frames = switch(taps, float(delay_ms) / 1000, job)
    for (source, target), count in sorted(frames.items()):
        print(f"host {source} to host {target}: {count} frames", file=sys.stderr)
    return job.returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

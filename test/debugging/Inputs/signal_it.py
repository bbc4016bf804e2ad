"""Usage: signal_it.py PROGRAM. Prints the list that SIGUSR1 brings, and checks that the program goes on."""

import signal
import subprocess
import sys

with subprocess.Popen([sys.argv[1], "signalled"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                      stderr=subprocess.STDOUT, text=True) as program:
    assert program.stdin and program.stdout
    assert program.stdout.readline() == "ready\n"
    program.send_signal(signal.SIGUSR1)
    for line in program.stdout:
        print(line, end="")
        if line == "recant: end of the list\n":
            break
    program.stdin.close()
    assert program.wait() == 0

"""Teaches gdb about Recant's actors. See docs/debugging.md.

Each program carries this script, and a table that says where things lie (runtime/run/debugger.cpp). So it
needs no debug information, and only reads memory, which works on a core file too.
"""

import contextlib
import dataclasses
import functools
import itertools
import os
import signal
import struct
import typing

import gdb  # type: ignore
import gdb.unwinder  # type: ignore

WORD = 8
SEGV_ACCERR = 2
# In the order in which a suspended fiber keeps them, just below its return address.
SAVED_REGISTERS = ("r12", "r13", "r14", "r15", "rbx", "rbp")
# Where a `ucontext_t` keeps them, and in which order.
REGISTERS_IN_CONTEXT = 40
CONTEXT_REGISTERS = "r8 r9 r10 r11 r12 r13 r14 r15 rdi rsi rbp rbx rdx rax rcx rsp rip".split()


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size))


def word_at(address: int) -> int:
    return int.from_bytes(read(address, WORD), "little")


def text_at(address: int) -> str:
    return str(gdb.Value(address).cast(gdb.lookup_type("char").pointer()).string(errors="replace"))


def register(name: str) -> int:
    return int(gdb.newest_frame().read_register(name))


@functools.cache
def read_facts(address: int) -> dict[str, int]:
    facts = {}
    while name := word_at(address):
        facts[text_at(name)] = word_at(address + WORD)
        address += 2 * WORD
    return facts


class Runtime:
    """The Recant of the process or core file that gdb is looking at."""

    def __init__(self) -> None:
        if gdb.selected_inferior().pid == 0:
            raise gdb.GdbError("The program is not being run.")
        try:
            table = int(gdb.parse_and_eval("(unsigned long) &recant_for_debugger"))
        except gdb.error:
            raise gdb.GdbError("This program does not use Recant.") from None
        facts, node, self.switch_context = struct.unpack("3Q", read(table, 3 * WORD))
        self.facts = read_facts(facts)
        self.node = word_at(node)

    def actors(self) -> typing.Iterator["Actor"]:
        if self.node == 0:
            raise gdb.GdbError("No run is in progress.")
        size = self.facts["sizeof(Actor)"]
        table = word_at(self.node + self.facts["Node.actors_.pages_"])
        pages = read(table, self.facts["sizeof(ActorTable::Pages)"])
        for page in filter(None, memoryview(pages).cast("Q")):
            slots = read(page, size * self.facts["ActorTable::page_slots"])
            for offset in range(0, len(slots), size):
                if slots[offset + self.facts["Actor.life"]] != self.facts["Life::vacant"]:
                    yield Actor(self, page + offset, slots[offset:offset + size])

    def spell(self, pid: int) -> str:
        rest, slot = divmod(pid, 1 << self.facts["Address::slot_bits"])
        node, generation = divmod(rest, 1 << self.facts["Address::generation_bits"])
        return f"<{node}:{slot}.{generation}>" if node else f"<{slot}.{generation}>"


def type_name(info: int) -> str:
    mangled = text_at(word_at(info + WORD)).lstrip("*")
    if mangled.startswith("NSt7__cxx1112basic_stringIc"):
        return "std::string"
    name: str = gdb.execute(f"demangle -l c++ -- _ZTS{mangled}", to_string=True)
    return name.strip().removeprefix("typeinfo name for ")


@contextlib.contextmanager
def selection_kept() -> typing.Iterator[None]:
    thread, level = gdb.selected_thread(), gdb.selected_frame().level()
    try:
        yield
    finally:
        thread.switch()
        gdb.execute(f"select-frame level {level}")


@dataclasses.dataclass
class Actor:
    runtime: Runtime
    address: int
    data: bytes

    def field(self, name: str, size: int = WORD, skip: int = 0) -> int:
        offset = self.runtime.facts[f"Actor.{name}"] + skip
        return int.from_bytes(self.data[offset:offset + size], "little")

    def at(self, site: str) -> str:
        file = self.field(site)
        return f" at {text_at(file)}:{self.field(site, 4, WORD)}" if file else ""

    def pid(self) -> str:
        return self.runtime.spell(self.field("pid"))

    def name(self) -> str:
        return text_at(self.field("name")) if self.field("name") else ""

    def title(self) -> str:
        if self.name():
            return f"actor '{self.name()}' {self.pid()}"
        started = self.at("spawned_at")
        return f"actor {self.pid()}" + (f" (started{started})" if started else "")

    def thread(self) -> typing.Any:
        """The thread that runs it, or None. The actor names a thread-local, and those lie below `fs_base`."""
        local = self.field("thread")
        if not local:
            return None
        distances = {}
        with selection_kept():
            for thread in gdb.selected_inferior().threads():
                thread.switch()
                distances[(register("fs_base") - local) % 2**64] = thread
        return distances[min(distances)]

    def awaited_types(self) -> str:
        facts = self.runtime.facts
        names = []
        for index in range(self.field("state.wait.patterns", skip=WORD)):
            pattern = self.on_stack(self.field("state.wait.patterns")) + index * facts["sizeof(Pattern)"]
            if kind := word_at(pattern + facts["Pattern.type"]):
                guarded = " (guarded)" if word_at(pattern + facts["Pattern.guard"]) else ""
                names.append(type_name(word_at(kind + facts["Type.info"])) + guarded)
        return " for " + " or ".join(names) if names else ""

    def activity(self) -> str:
        if thread := self.thread():
            return f"runs on thread {thread.num}"
        kinds = {value: name.removeprefix("Wait::Kind::")
                 for name, value in self.runtime.facts.items() if name.startswith("Wait::Kind::")}
        kind = kinds.get(self.field("state.wait.kind", 1))
        site = self.at("state.wait.site")
        if what := self.field("state.wait.what"):
            return f"waits {text_at(what)}{site}"
        if kind == "mail" and (asked := self.field("state.wait.asked")):
            return f"waits for the answer of actor {self.runtime.spell(asked)}{site}"
        if kind == "mail":
            return f"waits in receive{self.awaited_types()}{site}"
        return {"nothing": "is ready to run", "preempted": "is busy", "sleep": f"sleeps{site}",
                "finality": f"waits in settle(){site}",
                "pause": f"waits for its earlier commits to become final{site}"}.get(kind or "", "has ended")

    def line(self) -> str:
        count = self.field("mailbox.size_", 4)
        return f"{self.title()} {self.activity()}; {count} message{'' if count == 1 else 's'} in its mailbox"

    def stack_contains(self, address: int) -> bool:
        return self.field("fiber.stack_.bottom") <= address < self.field("fiber.stack_.top")

    def on_stack(self, address: int) -> int:
        """Where that part of its stack is. That of an actor which has long been idle is packed elsewhere."""
        packed = self.field("fiber.packed_")
        if not packed or not self.stack_contains(address):
            return address
        return packed + address - self.field("fiber.state.context")

    def show_packed_stack(self) -> bool:
        """Copies it to where its frames point, as the runtime will. A core file may refuse."""
        begin, end = self.used_stack()
        try:
            gdb.selected_inferior().write_memory(begin, read(self.on_stack(begin), end - begin))
        except gdb.error:
            return False
        return True

    def used_stack(self) -> tuple[int, int]:
        start = "fiber.stack_.bottom" if self.field("thread") else "fiber.state.context"
        return self.field(start), self.field("fiber.stack_.top")

    def heap_contains(self, address: int) -> bool:
        recovery = self.field("recovery_if_any")
        if not recovery:
            return False
        vector = recovery + self.runtime.facts["ActorRecovery.memory_.heap_.chunks_"]
        begin, end = struct.unpack("2Q", read(vector, 2 * WORD))
        chunks = struct.iter_unpack("2Q", read(begin, end - begin)) if end > begin else iter(())
        return any(start <= address < start + size for start, size in chunks)

    def saved_registers(self) -> dict[str, int]:
        # The switch begins with `lea -SIZE(%rsp), %rsp`, and SIZE depends on the version of Boost.
        code = read(self.runtime.switch_context, 16)
        end = self.field("fiber.state.context") + 256 - code[code.index(b"\x48\x8d\x64\x24") + 4]
        names = (*SAVED_REGISTERS, "rip")
        saved = read(self.on_stack(end - WORD * len(SAVED_REGISTERS)), WORD * len(names))
        registers = {**dict(zip(names, struct.unpack(f"{len(names)}Q", saved))), "rsp": end + WORD}
        if not self.field("fiber.packed_") or self.show_packed_stack():
            return registers
        return {name: self.on_stack(value) for name, value in registers.items()}


@dataclasses.dataclass
class FrameId:
    sp: gdb.Value
    pc: gdb.Value


def called_by(frame: typing.Any, registers: dict[str, int]) -> typing.Any:
    """Tells gdb that the caller of `frame` has these registers."""
    pointer = gdb.lookup_type("void").pointer()
    values = {name: gdb.Value(value).cast(pointer) for name, value in registers.items()}
    # gdb takes a stack for corrupt if a caller lies below its callee.
    info = frame.create_unwind_info(FrameId(values["rsp"] - WORD, frame.read_register("rip")))
    for name, value in values.items():
        info.add_saved_register(name, value)
    return info


class HandlerUnwinder(gdb.unwinder.Unwinder):  # type: ignore[misc]
    """Makes the entry of the handler of SIGSEGV look like a call, so that `next` steps over it."""

    def __init__(self) -> None:
        super().__init__("recant-handler")

    def __call__(self, frame: typing.Any) -> typing.Any:
        if frame.level() != 0 or frame.architecture().name() != "i386:x86-64":
            return None
        number, context, pointer = (int(frame.read_register(name)) for name in ("rdi", "rdx", "rsp"))
        if number != signal.SIGSEGV or context != pointer + WORD:
            return None
        values = memoryview(read(context + REGISTERS_IN_CONTEXT, WORD * len(CONTEXT_REGISTERS))).cast("Q")
        return called_by(frame, dict(zip(CONTEXT_REGISTERS, values)))


class ParkedUnwinder(gdb.unwinder.Unwinder):  # type: ignore[misc]
    """Makes a parked actor look like the caller of the thread's newest frame. It changes no register."""

    def __init__(self) -> None:
        super().__init__("recant-parked")
        self.registers: dict[str, int] = {}
        self.newest = [0, 0]

    def __call__(self, frame: typing.Any) -> typing.Any:
        if self.registers and [int(frame.read_register(name)) for name in ("rsp", "rip")] == self.newest:
            return called_by(frame, self.registers)
        return None

    @contextlib.contextmanager
    def showing(self, actor: Actor) -> typing.Iterator[None]:
        self.newest = [register("rsp"), register("rip")]
        self.registers = actor.saved_registers()
        gdb.invalidate_cached_frames()
        try:
            yield
        finally:
            self.registers = {}
            gdb.invalidate_cached_frames()


def frames_from(frame: typing.Any) -> typing.Iterator[typing.Any]:
    while frame is not None:
        yield frame
        frame = frame.older()


class ListActors(gdb.Command):  # type: ignore[misc]
    """List Recant's actors, with what each waits for.
Usage: info actors"""

    def __init__(self) -> None:
        super().__init__("info actors", gdb.COMMAND_STATUS)

    def invoke(self, argument: str, from_tty: bool) -> None:
        for actor in Runtime().actors():
            print(actor.line())


class ActorBacktrace(gdb.Command):  # type: ignore[misc]
    """Show the backtrace of Recant's actors, parked or running.
Usage: actor-backtrace PID|NAME|all [OPTION...]
The options are those of `backtrace`, such as -full."""

    def __init__(self, unwinder: ParkedUnwinder) -> None:
        super().__init__("actor-backtrace", gdb.COMMAND_STACK)
        self.unwinder = unwinder

    def invoke(self, argument: str, from_tty: bool) -> None:
        wanted, _, options = argument.strip().partition(" ")
        if not wanted:
            raise gdb.GdbError("Usage: actor-backtrace PID|NAME|all [OPTION...]")
        actors = [actor for actor in Runtime().actors()
                  if wanted in ("all", actor.name(), actor.pid(), actor.pid().strip("<>"))]
        if not actors:
            raise gdb.GdbError(f"There is no actor {wanted}. `info actors` lists them.")
        for actor in actors:
            print(actor.line())
            with selection_kept():
                self.show(actor, options)

    def show(self, actor: Actor, options: str) -> None:
        if thread := actor.thread():
            thread.switch()
            gdb.execute(f"backtrace {options}")
        elif not actor.field("fiber.stack_.bottom"):
            print("It has not started.")
        else:
            with self.unwinder.showing(actor):
                frames = list(frames_from(gdb.newest_frame()))
                own = [frame.type() != gdb.INLINE_FRAME for frame in frames].index(True) + 1
                gdb.execute(f"backtrace {options} -{len(frames) - own}")


class SaveCore(gdb.Command):  # type: ignore[misc]
    """Save a core file that holds the stacks of Recant's actors.
Usage: actor-gcore FILE
Plain `gcore` gives up on a mapping at its first guard page."""

    def __init__(self) -> None:
        super().__init__("actor-gcore", gdb.COMMAND_FILES, gdb.COMPLETE_FILENAME)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if not argument:
            raise gdb.GdbError("Usage: actor-gcore FILE")
        stacks = [actor.used_stack() for actor in Runtime().actors()
                  if actor.field("fiber.stack_.bottom") and not actor.field("fiber.packed_")]
        gdb.execute(f"generate-core-file {argument}")
        with open(os.path.expanduser(argument), "r+b") as core:
            table, entry_size, count = struct.unpack("<32xQ14xHH", core.read(58))
            core.seek(table)
            segments = [struct.unpack_from("<8xQQ8xQ", core.read(entry_size)) for _ in range(count)]
            for (begin, end), (offset, start, size) in itertools.product(stacks, segments):
                if start <= begin < start + size:
                    core.seek(offset + begin - start)
                    core.write(read(begin, end - begin))


class IsCrash(gdb.Function):  # type: ignore[misc]
    """False if the present SIGSEGV is how Recant learns that an actor writes to a page of its heap."""

    def __init__(self) -> None:
        super().__init__("_recant_is_crash")
        self.known: set[int] = set()

    def invoke(self) -> bool:
        try:
            info = gdb.parse_and_eval("$_siginfo")
            address = int(info["_sifields"]["_sigfault"]["si_addr"])
            actor = self.running_actor() if int(info["si_code"]) == SEGV_ACCERR else None
            return actor is None or not actor.heap_contains(address)
        except (gdb.error, gdb.GdbError):
            return True

    def running_actor(self) -> typing.Optional[Actor]:
        """Those that have been found before come first, since there may be a million."""
        runtime, pointer = Runtime(), register("rsp")
        with contextlib.suppress(gdb.MemoryError):
            for address in self.known:
                actor = Actor(runtime, address, read(address, runtime.facts["sizeof(Actor)"]))
                if actor.stack_contains(pointer):
                    return actor
        found = next((actor for actor in runtime.actors() if actor.stack_contains(pointer)), None)
        self.known = {*list(self.known)[:63], found.address} if found else set()
        return found


def install() -> None:
    unwinder = ParkedUnwinder()
    gdb.unwinder.register_unwinder(None, unwinder, replace=True)
    gdb.unwinder.register_unwinder(None, HandlerUnwinder(), replace=True)
    ListActors()
    SaveCore()
    ActorBacktrace(unwinder)
    IsCrash()
    gdb.events.new_objfile.connect(lambda event: read_facts.cache_clear())
    gdb.execute("handle SIGSYS nostop noprint pass", to_string=True)
    # If the user deletes this catchpoint, gdb stops at every SIGSEGV again, and so misses no crash.
    gdb.execute("catch signal SIGSEGV", to_string=True)
    gdb.execute("condition $bpnum $_recant_is_crash()", to_string=True)


# gdb runs the script again when it reloads the program.
if gdb.convenience_variable("_recant_is_loaded") is None:
    gdb.set_convenience_variable("_recant_is_loaded", 1)
    install()

// What a debugger needs, in a runtime that has no debug information: the script tools/recant_gdb.py, and a
// table that tells it where things lie. None of this is code. The file is compiled without access control.
#include <cstddef>
#include <cstdint>

#include "actor/node.hpp"
#include "gdb_script.hpp"
#include "recovery/recovery.hpp"
#include "run/inspected.hpp"

#pragma GCC diagnostic ignored "-Winvalid-offsetof"

// An entry of kind 4 is a name and the text of a Python script.
asm(".pushsection .debug_gdb_scripts, \"MS\", %progbits, 1\n"
    ".byte 4\n"
    ".ascii \"recant_gdb.py\\n\"\n"
    ".byte " RECANT_GDB_SCRIPT
    " 0\n"
    ".popsection");

namespace recant::runtime {

constinit InspectedRun inspected_run;

namespace {

struct Fact {
  const char* name;
  std::size_t value;
};

#define RECANT_OFFSET(Type, member) {#Type "." #member, offsetof(Type, member)}
#define RECANT_VALUE(value) {#value, static_cast<std::size_t>(value)}

using detail::Pattern;
using detail::Type;

constexpr Fact facts[] = {RECANT_OFFSET(Node, actors_.pages_),
                          RECANT_VALUE(sizeof(ActorTable::Pages)),
                          RECANT_VALUE(ActorTable::page_slots),
                          RECANT_VALUE(sizeof(Actor)),
                          RECANT_OFFSET(Actor, pid),
                          RECANT_OFFSET(Actor, life),
                          RECANT_OFFSET(Actor, name),
                          RECANT_OFFSET(Actor, spawned_at),
                          RECANT_OFFSET(Actor, thread),
                          RECANT_OFFSET(Actor, mailbox.size_),
                          RECANT_OFFSET(Actor, state.wait.kind),
                          RECANT_OFFSET(Actor, state.wait.site),
                          RECANT_OFFSET(Actor, state.wait.patterns),
                          RECANT_OFFSET(Actor, state.wait.asked),
                          RECANT_OFFSET(Actor, state.wait.what),
                          RECANT_OFFSET(Actor, fiber.state.context),
                          RECANT_OFFSET(Actor, fiber.packed_),
                          RECANT_OFFSET(Actor, fiber.stack_.bottom),
                          RECANT_OFFSET(Actor, fiber.stack_.top),
                          RECANT_OFFSET(Actor, recovery_if_any),
                          RECANT_OFFSET(ActorRecovery, memory_.heap_.chunks_),
                          RECANT_VALUE(sizeof(Pattern)),
                          RECANT_OFFSET(Pattern, type),
                          RECANT_OFFSET(Pattern, guard),
                          RECANT_OFFSET(Type, info),
                          RECANT_VALUE(Address::slot_bits),
                          RECANT_VALUE(Address::generation_bits),
                          RECANT_VALUE(Life::vacant),
                          RECANT_VALUE(Wait::Kind::nothing),
                          RECANT_VALUE(Wait::Kind::preempted),
                          RECANT_VALUE(Wait::Kind::mail),
                          RECANT_VALUE(Wait::Kind::sleep),
                          RECANT_VALUE(Wait::Kind::finality),
                          RECANT_VALUE(Wait::Kind::pause),
                          {nullptr, 0}};

}  // namespace

struct ForDebugger {
  const Fact* facts;
  Node* const* node;
  decltype(&boost::context::detail::jump_fcontext) switch_context;
};

extern "C" constinit const ForDebugger recant_for_debugger{facts, &inspected_run.node,
                                                           &boost::context::detail::jump_fcontext};

}  // namespace recant::runtime

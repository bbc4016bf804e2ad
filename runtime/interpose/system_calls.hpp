// Every effect on the world goes through a system call, whoever makes it. Since Linux 5.11 the kernel can
// turn a thread's calls into SIGSYS while one byte says so. That byte is on in actor code (`FiberCode`), as
// long as the actor is not final or has a protected page. The handler runs on the actor's own stack, so it
// can settle there.
//
// Without that, as on other processors or under Valgrind or ThreadSanitizer, only the rewriter and stdio.cpp
// see effects.
#pragma once

#include <cstdio>

namespace recant::interpose {

void prepare_system_calls();
/// For the calling thread.
void dispatch_system_calls(bool on);

/// True if the running actor can use `file` without an effect: it has opened it for reading since its last
/// checkpoint, or the file lies in its memory.
bool is_private_file(std::FILE* file);

}  // namespace recant::interpose

// The C library promises the compiler that the address of errno never changes, so the compiler keeps it
// across calls. An actor that resumes on another thread would then use the old thread's errno. This header
// stands in front of the real one and takes the promise back. The scheduler moves the value with the actor.
#include_next <errno.h>

#if defined(__cplusplus) && defined(__GLIBC__) && !defined(RECANT_COMPAT_ERRNO_H)
#define RECANT_COMPAT_ERRNO_H

extern "C++" inline int* recant_errno_location() {
  int* (*volatile locate)() = __errno_location;
  return locate();
}

#undef errno
#define errno (*recant_errno_location())
#endif

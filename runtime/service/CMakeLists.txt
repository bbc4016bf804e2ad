# The optional library behind <recant/service.hpp>.
set(actors actor_lines.cpp answering.cpp asking.cpp inspection.cpp keep_alive.cpp state.cpp stopping.cpp
           supervision.cpp timers.cpp watch_signal.cpp)
set(faults bug.cpp dead_frames.cpp faults.cpp plain_locks.cpp)
recant_optional_library(service ${actors} ${faults})

# Every program's build makes this library. Two units are quick to compile, and still let a program that contains
# no faults leave that code out.
set_target_properties(recant-service PROPERTIES UNITY_BUILD ${RECANT_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
set_source_files_properties(${actors} PROPERTIES UNITY_GROUP actors)
set_source_files_properties(${faults} PROPERTIES UNITY_GROUP faults)

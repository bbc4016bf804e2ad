# Each folder is a project of its own, which also builds against an installed Recant.

unset(CMAKE_RUNTIME_OUTPUT_DIRECTORY)
add_compile_options(-Wall -Wextra $<$<BOOL:${RECANT_WERROR}>:-Werror>)
# GCC 12 sees an overlap in "text" + std::to_string(number), where there is none.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)

add_subdirectory(bank)
add_subdirectory(orders)
add_subdirectory(timetable)
if(TARGET recant::net AND TARGET recant::durable)
  add_subdirectory(store)
endif()
if(TARGET recant::mpi)
  add_subdirectory(sharded_bank)
endif()

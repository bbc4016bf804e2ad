unset(CMAKE_RUNTIME_OUTPUT_DIRECTORY)
find_package(MPI QUIET REQUIRED COMPONENTS CXX)

foreach(program round_trip transactions)
  add_executable(mpi_${program} ${program}.cpp)
  target_link_libraries(mpi_${program} PRIVATE recant::actor MPI::MPI_CXX)
  recant_instrument(mpi_${program} MPI)
  recant_warnings(mpi_${program})
endforeach()

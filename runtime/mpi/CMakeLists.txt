# The optional library that connects nodes.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
find_path(RECANT_CEREAL_INCLUDE_DIR cereal/cereal.hpp)
if(NOT MPI_CXX_FOUND OR NOT RECANT_CEREAL_INCLUDE_DIR)
  message(STATUS "Recant: building without MPI, which needs libopenmpi-dev and libcereal-dev")
  return()
endif()

add_library(recant-mpi STATIC
  ../serial/layout.cpp
  ../serial/modules.cpp
  agreement.cpp
  answers.cpp
  backoff.cpp
  cells.cpp
  cluster.cpp
  collectives.cpp
  courier.cpp
  exchange.cpp
  links.cpp
  output.cpp
  quiescence.cpp
  wire.cpp)
add_library(recant::mpi ALIAS recant-mpi)
recant_runtime_library(recant-mpi)
target_include_directories(recant-mpi SYSTEM PUBLIC "${RECANT_CEREAL_INCLUDE_DIR}")
target_link_libraries(recant-mpi PUBLIC recant-recovery PRIVATE MPI::MPI_CXX)

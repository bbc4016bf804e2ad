cmake_minimum_required(VERSION 3.19)
project(sharded_bank LANGUAGES CXX)

if(NOT TARGET recant::actor)
  find_package(Recant REQUIRED)
endif()

add_executable(sharded-bank sharded_bank.cpp)
target_link_libraries(sharded-bank PRIVATE recant::actor)
recant_instrument(sharded-bank MPI)

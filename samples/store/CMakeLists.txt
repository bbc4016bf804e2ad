# A key-value server that speaks Redis's protocol.
cmake_minimum_required(VERSION 3.19)
project(store LANGUAGES CXX)

if(NOT TARGET recant::actor)
  find_package(Recant REQUIRED)
endif()

add_executable(store store.cpp)
target_link_libraries(store PRIVATE recant::net recant::durable)
recant_instrument(store)

cmake_minimum_required(VERSION 3.19)
project(bank LANGUAGES CXX)

if(NOT TARGET recant::actor)
  find_package(Recant REQUIRED)
endif()

add_executable(bank bank.cpp)
target_link_libraries(bank PRIVATE recant::actor)
recant_instrument(bank)

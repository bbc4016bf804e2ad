cmake_minimum_required(VERSION 3.19)
project(timetable LANGUAGES CXX)

if(NOT TARGET recant::actor)
  find_package(Recant REQUIRED)
endif()

add_executable(timetable timetable.cpp)
target_link_libraries(timetable PRIVATE recant::actor)
recant_instrument(timetable)

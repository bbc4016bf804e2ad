# One shop, built twice. The two programs differ in one file, and print the same.
cmake_minimum_required(VERSION 3.19)
project(orders LANGUAGES CXX)

if(NOT TARGET recant::actor)
  find_package(Recant REQUIRED)
endif()

set(shop main.cpp payment.cpp shipping.cpp stock.cpp)

add_executable(orders-before ${shop} checkout_before.cpp)
target_link_libraries(orders-before PRIVATE recant::actor)

add_executable(orders-after ${shop} checkout_after.cpp)
target_link_libraries(orders-after PRIVATE recant::actor)
recant_instrument(orders-after)

cmake_minimum_required(VERSION 3.16)
project(cross_fluid LANGUAGES CXX)

find_package(rodfsi 0.1 REQUIRED)
add_executable(cross_fluid cross_fluid.cpp)
target_link_libraries(cross_fluid PRIVATE rodfsi::rodfsi)

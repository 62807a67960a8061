cmake_minimum_required(VERSION 3.22)
project(uart LANGUAGES CXX)

# SystemC links only with the standard that it was built with.
set(CMAKE_CXX_STANDARD 17 CACHE STRING "The C++ standard")

find_package(devsbus 1.0 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)

add_executable(federate federate.cpp)
target_include_directories(federate PRIVATE ../common)
target_link_libraries(federate PRIVATE PkgConfig::systemc devsbus::bus)

add_executable(alone alone.cpp)
target_link_libraries(alone PRIVATE PkgConfig::systemc)

cmake_minimum_required(VERSION 3.22)
project(star LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17 CACHE STRING "The C++ standard")

find_package(devsbus 1.0 REQUIRED)

# Debian's pkg-config and CMake files for ns-3 name files that its packages do not install.
find_path(NS3_INCLUDE_DIR ns3/simulator.h REQUIRED)
add_library(star STATIC star.cpp)
target_include_directories(star SYSTEM PUBLIC ${NS3_INCLUDE_DIR})
foreach(module applications internet point-to-point network core)
    find_library(NS3_${module} ns3-${module} REQUIRED)
    target_link_libraries(star PUBLIC ${NS3_${module}})
endforeach()

add_executable(federate federate.cpp)
target_include_directories(federate PRIVATE ../common)
target_link_libraries(federate PRIVATE star devsbus::bus)

add_executable(alone alone.cpp)
target_link_libraries(alone PRIVATE star)

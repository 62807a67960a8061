add_compile_definitions(_GNU_SOURCE)

add_executable(devstone devstone.c)
target_link_libraries(devstone PRIVATE devsbus::shared)

add_executable(program_ping_pong peers/program_ping_pong.c)
target_link_libraries(program_ping_pong PRIVATE devsbus::bus)

# As its first lines say to build it.
add_executable(queue_floor baselines/queue_floor.c)
target_compile_options(queue_floor PRIVATE -O2)
target_link_libraries(queue_floor PRIVATE m)

if(NOT DEVSBUS_HELICS)
    return()
endif()

foreach(baseline ring_floor round_trip_floor)
    add_executable(${baseline} baselines/${baseline}.c)
    target_link_libraries(${baseline} PRIVATE PkgConfig::zmq)
endforeach()

# HELICS's wheel brings the library, its headers and the broker.
find_library(HELICS_LIBRARY helics PATHS ${DEVSBUS_HELICS}/lib64 ${DEVSBUS_HELICS}/lib NO_DEFAULT_PATH REQUIRED)
add_executable(helics_ping_pong peers/helics_ping_pong.c)
target_include_directories(helics_ping_pong SYSTEM PRIVATE ${DEVSBUS_HELICS}/include)
target_link_libraries(helics_ping_pong PRIVATE ${HELICS_LIBRARY})

# Cimba's wheel is installed beside it.
find_library(CIMBA_LIBRARY cimba_py PATHS ${DEVSBUS_HELICS}/../../cimba NO_DEFAULT_PATH REQUIRED)
add_executable(cimba_queue peers/cimba_queue.c)
target_link_libraries(cimba_queue PRIVATE ${CIMBA_LIBRARY})

add_compile_definitions(_GNU_SOURCE)

foreach(baseline ring_floor round_trip_floor)
    add_executable(${baseline} baselines/${baseline}.c)
    target_link_libraries(${baseline} PRIVATE PkgConfig::zmq)
endforeach()

# HELICS's wheel brings the library, its headers and the broker.
find_library(HELICS_LIBRARY helics PATHS ${DEVSBUS_HELICS}/lib64 ${DEVSBUS_HELICS}/lib NO_DEFAULT_PATH REQUIRED)
add_executable(helics_ping_pong peers/helics_ping_pong.c)
target_include_directories(helics_ping_pong SYSTEM PRIVATE ${DEVSBUS_HELICS}/include)
target_link_libraries(helics_ping_pong PRIVATE ${HELICS_LIBRARY})

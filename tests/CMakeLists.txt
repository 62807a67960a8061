pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
find_program(PROTOC NAMES protoc REQUIRED)
# The system's own interpreter is the one that sees the python3-* packages.
find_program(TEST_PYTHON NAMES python3 HINTS /usr/bin REQUIRED)

set(CMAKE_INTERPROCEDURAL_OPTIMIZATION_RELEASE OFF)
set(probes models/probes.c models/stunts.c models/crowd.c models/gambler.c models/architect.c)
devsbus_add_models(probes ${probes})
devsbus_add_models(dice models/dice.c)
devsbus_add_models(towns models/towns.c)
devsbus_add_models(hubs models/hubs.c)
devsbus_add_models(listeners models/listeners.c)
set_target_properties(probes dice towns hubs listeners PROPERTIES
    COMPILE_DEFINITIONS _GNU_SOURCE LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/models)

foreach(program client driver)
    add_executable(${program} programs/${program}.c)
    target_link_libraries(${program} PRIVATE devsbus::bus)
    target_compile_definitions(${program} PRIVATE _GNU_SOURCE)
endforeach()

# A sanitizer's usual exit status, 1, would pass for a run that was meant to fail.
set(environment DEVSBUS_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}
    DEVSBUS_SANITIZE=${DEVSBUS_SANITIZE} ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99
    "TSAN_OPTIONS=atexit_sleep_ms=0 suppressions='${CMAKE_CURRENT_SOURCE_DIR}/tsan.supp'")

# One program holds every cmocka group, and CTest runs each group by name.
file(GLOB groups CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} unit/test_*.c)
add_executable(unit unit/main.c unit/support.c unit/allocations.c unit/script.c ${probes} ${groups})
target_link_libraries(unit PRIVATE devsbus_local devsbus_bus PkgConfig::cmocka pthread)
foreach(file ${groups})
    string(REGEX REPLACE "unit/test_(.*)\\.c" "\\1" group ${file})
    add_test(NAME unit.${group} COMMAND unit ${group})
    set_tests_properties(unit.${group} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300)

    # ThreadSanitizer runs the tests that have this label.
    file(STRINGS ${file} thread_starts REGEX "pthread_create|devs_thread_start")
    if(thread_starts)
        set_tests_properties(unit.${group} PROPERTIES LABELS threads)
    endif()
endforeach()

enable_language(CXX)
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/devsbus/*.h)
set(strict -fsyntax-only -Wall -Wextra -Wpedantic -Werror -I${PROJECT_SOURCE_DIR}/include)
add_test(NAME headers.c COMMAND ${CMAKE_C_COMPILER} -std=c11 ${strict} -x c ${headers})
add_test(NAME headers.c++ COMMAND ${CMAKE_CXX_COMPILER} -std=c++11 ${strict} -x c++ ${headers})

add_custom_command(
    OUTPUT devsbus_pb2.py
    COMMAND ${PROTOC} --proto_path=${PROJECT_SOURCE_DIR}/proto --python_out=. devsbus.proto
    DEPENDS ${PROJECT_SOURCE_DIR}/proto/devsbus.proto
    VERBATIM)
add_custom_target(python_protocol ALL DEPENDS devsbus_pb2.py)

# add_suite(FILE PYTHON ENVIRONMENT...) makes command/test_runs.py the test command.runs.
function(add_suite file python)
    string(REGEX REPLACE "(.*)/test_(.*)\\.py" "\\1.\\2" suite ${file})
    add_test(NAME ${suite} COMMAND ${python} -B -m pytest -q -rs -p no:cacheprovider ${file}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${suite} PROPERTIES
        ENVIRONMENT "${ARGN}" SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in " TIMEOUT 600)
endfunction()

# The command is tested from outside, by pytest. command/builds.py says which tests a sanitized build runs.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} command/test_*.py)
foreach(file ${suites})
    add_suite(${file} ${TEST_PYTHON} ${environment})
endforeach()
# The longest start first.
set_tests_properties(command.reference PROPERTIES COST 200 PROCESSORS 2 TIMEOUT 1200)
set_tests_properties(command.composition command.liveness command.recovery command.splits PROPERTIES COST 60)
set_tests_properties(command.client command.groups command.keys command.liveness command.shm PROPERTIES LABELS threads)

# The package is tested where it is installed, with the simulators that it joins. That Python also drives the browser.
set(DEVSBUS_PACKAGE_PYTHON "" CACHE FILEPATH "A Python that has the devsbus package, its extras and Playwright")
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} python/test_*.py pages/test_*.py)
if(DEVSBUS_PACKAGE_PYTHON)
    foreach(file ${suites})
        add_suite(${file} ${DEVSBUS_PACKAGE_PYTHON} DEVSBUS_BUILD=${PROJECT_BINARY_DIR})
    endforeach()
    add_test(NAME surface COMMAND ${DEVSBUS_PACKAGE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/surface.py
        $<TARGET_FILE:devsbus_command>)
endif()

# Each way to install is tried where neither the sources nor this build can be seen.
set(DEVSBUS_WHEELS "" CACHE PATH "A folder with the wheel of devsbus, and those that building it needs")
if(DEVSBUS_WHEELS)
    foreach(name ways tutorial exports)
        add_suite(install/test_${name}.py ${TEST_PYTHON} DEVSBUS_BUILD=${PROJECT_BINARY_DIR} DEVSBUS_WHEELS=${DEVSBUS_WHEELS})
    endforeach()
    set_tests_properties(install.ways PROPERTIES COST 100)
endif()

# The extras again, at the least versions that pyproject.toml claims. The slowest tests are left out, and those
# that compare with FMPy's simulate_fmu, which took its inputs at other times in that version. That Python
# also has the latest pandas, so the tests that use pandas run here too.
set(DEVSBUS_LEAST_PYTHON "" CACHE FILEPATH "A Python that has the devsbus package, and the least version of each extra")
if(DEVSBUS_LEAST_PYTHON)
    add_test(NAME least.extras
        COMMAND ${DEVSBUS_LEAST_PYTHON} -B -m pytest -q -p no:cacheprovider
            -k "not (fmpys or global_generators or ef_pel or a_step_for_each_event or same_bytes or two_federates \
or a_failure_has or shipped_processor or periods_stay or one_tick_keep or refused_by_name)"
            least/test_versions.py python/test_simpy.py python/test_xdevs.py python/test_fmi.py python/test_gymnasium.py
            python/test_mosaik_ports.py python/test_kinds.py::test_labels_make_a_record
            python/test_kinds.py::test_a_value_that_loses_something_gives_a_warning
            python/test_notebook.py::test_values_arrive_as_given_and_files_are_in_the_working_folder
            python/test_notebook.py::test_classes_and_glue_of_a_notebook_run_in_one_process_and_on_federates
            python/test_dask.py::test_a_cluster_that_only_this_program_can_reach_does_the_runs
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(least.extras PROPERTIES ENVIRONMENT DEVSBUS_WHEELS=${DEVSBUS_WHEELS} TIMEOUT 600)
endif()

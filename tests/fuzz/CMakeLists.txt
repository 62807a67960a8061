# A libFuzzer program for each fuzz_NAME.c. What it lists is replaced by its own __wrap_ function.
function(devsbus_add_fuzzer name)
    add_executable(fuzz_${name} fuzz_${name}.c support.c)
    target_link_libraries(fuzz_${name} PRIVATE local bus)
    target_compile_definitions(fuzz_${name} PRIVATE FUZZ_SCENARIO="${CMAKE_CURRENT_SOURCE_DIR}/scenario.yaml")
    list(TRANSFORM ARGN PREPEND LINKER:--wrap=)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer ${ARGN})
    set_target_properties(fuzz_${name} PROPERTIES EXCLUDE_FROM_ALL $<NOT:$<BOOL:${DEVSBUS_FUZZ}>>)
endfunction()

devsbus_add_fuzzer(scenario)
devsbus_add_fuzzer(controller devs_switchboard_receive devs_keeper_open)
devsbus_add_fuzzer(federate devs_uplink_open devs_uplink_receive)
devsbus_add_fuzzer(journal XXH32 devs_wall_seconds devs_keeper_open devs_keeper_receive)

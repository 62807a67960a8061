devsbus_add_models(ef_pel ef_pel/processor.c)
install(TARGETS ef_pel LIBRARY DESTINATION ${DEVSBUS_MODELS_DIR})
install(FILES ef_pel/ef_pel.yaml ef_pel/processor.c DESTINATION ${CMAKE_INSTALL_DATADIR}/devsbus/examples/ef_pel)

foreach(program barber watchdog)
    add_executable(${program} embedding/${program}.c)
    target_link_libraries(${program} PRIVATE devsbus)
endforeach()

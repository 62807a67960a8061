# Eight houses and three PV plants on a low-voltage feeder, for one day. Times are in seconds.
until: 86399 # mosaik's until=86400 stops before that second

# Each simulator comes after those that feed it.
models:
  weather:
    type: mosaik
    params:
      model: catalogue.weather
      init: {sim_start: "2024-06-21 00:00:00", datafile: {beside_scenario: weather.csv}}
      entities: [{model: Weather}]
      outputs: {sun: DNI}

  pv:
    type: mosaik
    params:
      model: catalogue.pv
      init: {start_date: "2024-06-21 00:00:00", step_size: 1800}
      entities: [{model: PV, num: 3, params: {latitude: 53.1, area: 120, efficiency: 0.2, el_tilt: 35}}]
      inputs: {sun: "DNI[W/m2]"} # one port for all three
      outputs: {P_*: "P[MW]"} # a port for each

  households:
    type: mosaik
    params:
      model: catalogue.households
      entities:
        - model: ResidentialLoads
          params:
            sim_start: "2024-06-21 00:00"
            profile_file: {beside_scenario: households.data}
            grid_name: village
      outputs: {P_*: P_out}

  grid:
    type: mosaik
    params:
      model: catalogue.grid
      init: {step_size: 1800}
      entities: [{model: Grid, params: {network_function: create_kerber_landnetz_freileitung_1}}]
      calls: # the houses take the place of the network's own loads
        disable_elements:
          elements: [Load-0, Load-1, Load-2, Load-3, Load-4, Load-5, Load-6, Load-7, Load-8, Load-9, Load-10,
            Load-11, Load-12]
      inputs:
        load_*: {attribute: "P_load[MW]", scale: 0.000001} # the houses send watts
        gen_*: "P_gen[MW]"
      outputs:
        voltages: {entities: Bus, attribute: "Vm[pu]"}
        far_end: {entities: Bus-14, attribute: "Vm[pu]", plain: true}

  writer:
    type: mosaik
    params:
      model: catalogue.writer
      init: {start_date: "2024-06-21 00:00:00", output_file: voltages.csv}
      entities: [{model: CSVWriter}]
      inputs: {voltages: "Vm[pu]"}

couplings:
  - weather.sun -> pv.sun
  - pv.P_PV_0 -> grid.gen_Bus-10
  - pv.P_PV_1 -> grid.gen_Bus-12
  - pv.P_PV_2 -> grid.gen_Bus-14
  - households.P_House_0 -> grid.load_Bus-4
  - households.P_House_1 -> grid.load_Bus-6
  - households.P_House_2 -> grid.load_Bus-8
  - households.P_House_3 -> grid.load_Bus-10
  - households.P_House_4 -> grid.load_Bus-10
  - households.P_House_5 -> grid.load_Bus-12
  - households.P_House_6 -> grid.load_Bus-14
  - households.P_House_7 -> grid.load_Bus-14
  - grid.voltages -> writer.voltages

federates:
  village: [weather, pv, households]
  operator: [grid, writer]

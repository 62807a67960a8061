# Electric vehicles in SUMO charge on a grid in pandapower, under a controller whose messages cross ns-3.
until: 1200

models:
  traffic:
    type: external
    inputs: "limit: record"
    outputs: "power: record"
    params: {config: town.sumocfg, period: 5}
  grid:
    type: external
    inputs: "power: record"
    outputs: "reading: record"
  network:
    type: external
    inputs: from_substation, from_centre
    outputs: to_centre, to_market, to_station, to_school
    params:
      hosts: substation centre market station school
      rate: 1000000
      delay: 0.02
      # The substation's log shares the links with its readings.
      upload_from: substation
      upload_to: centre
      upload_start: 300
      upload_bytes: 1000000
  control:
    type: external
    inputs: "reading: record"
    outputs: "limit: record"
    params: {target: 85, gain: 0.2, most_kw: 50, stations: [market, station, school]}

couplings:
  - traffic.power -> grid.power
  - grid.reading -> network.from_substation
  - network.to_centre -> control.reading
  - control.limit -> network.from_centre
  - network.to_market -> traffic.limit
  - network.to_station -> traffic.limit
  - network.to_school -> traffic.limit

federates:
  traffic: {models: [traffic], command: [python, traffic.py], environment: {PYTHONPATH: ../sumo}}
  grid: {models: [grid], command: [python, grid.py]}
  network: {models: [network], command: [../ns3/build/federate]}
  control: {models: [control], command: [python, control.py]}

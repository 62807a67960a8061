# Two towns in SUMO, with a road between them that takes 45 seconds.
until: 1200

models:
  west:
    type: external
    inputs: "coming: record"
    outputs: "leaving: record, routed: record, finished: text"
    params: {config: west.sumocfg, exit: C0right0, entry_routes: [to_station, to_school, and_back]}
  east:
    type: external
    inputs: "coming: record"
    outputs: "leaving: record, routed: record, finished: text"
    params: {config: east.sumocfg, exit: A0left0, entry_routes: [to_works, to_market, and_back]}

couplings:
  - west.leaving -> east.coming after 45
  - east.leaving -> west.coming after 45

federates:
  west: {models: [west], command: [python, town.py]}
  east: {models: [east], command: [python, town.py]}

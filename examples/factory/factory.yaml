# A pump factory and its supply chain, on six federates. The unit of time is the hour.
# README.md tells the story, and what comes out.
name: factory
until: 2160 # 90 days
load: [factory]

models:
  office:
    models:
      customers: {type: generator, params: {period: {exponential: 1}}}
      scheduler: {type: scheduler, params: {lot: 60, promise: 8}}
    couplings:
      - customers.out -> scheduler.order
      - finished -> scheduler.finished
      - scheduler.purchase -> purchase
      - scheduler.release -> release

  harbour:
    type: harbour
    params: {berths: 1, docking: {uniform: [1, 3]}, lift: {uniform: [0.2, 0.4]}, container: 20, idling: 250}

  road:
    models:
      commuters: {type: rush_hour}
      highway:   {type: highway, params: {free_flow: 1, exhaust: 60}}
    couplings:
      - commuters.load -> highway.load
      - in -> highway.in
      - highway.out -> out
      - highway.co2 -> co2

  warehouse:
    type: warehouse
    params: {stock: 130, trip: {uniform: [0.02, 0.06]}, power: 6}

  floor:
    type: floor
    params: {lathes: 3, turning: {uniform: [1.5, 2.5]}, benches: 2, assembly: {exponential: 1}, rework: 0.1, power: 8}

  emissions: {type: emissions}

couplings:
  # Transport takes time, and that time is what lets the federates run in parallel.
  - office.purchase -> harbour.ship after 72 # at sea
  - harbour.container -> road.in after 0.5 # customs
  - road.out -> warehouse.container after 0.25 # the gate
  - office.release -> warehouse.pick after 0.25 # paperwork
  - floor.pump -> office.finished after 1 # packing

  # A conveyor with no delay: the warehouse and the floor must take turns, as one group.
  - warehouse.casting -> floor.casting

  # Meters are read with an hour's lag.
  - harbour.co2 -> emissions.co2 after 1
  - road.co2 -> emissions.co2 after 1
  - warehouse.co2 -> emissions.co2 after 1
  - floor.co2 -> emissions.co2 after 1
  - floor.pump -> emissions.pump after 1

federates:
  office: [office]
  harbour: [harbour]
  road: [road]
  warehouse: [warehouse]
  floor: [floor]
  emissions: [emissions]

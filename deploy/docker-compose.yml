# EF_PEL on three hosts. Run "./dev image" once, and then "docker-compose up --build" in this folder.
# The trace and the report appear in results/. No host waits for another: they may start in any order.
services:
  controller:
    build: .
    command:
      - controller
      - ef_pel/ef_pel.yaml
      - --bind=tcp://*:5600
      - --trace=/results/trace.csv
      - --report=/results/report.json
    volumes: [./results:/results]

  p1:
    build: .
    command: [federate, p1, --bus=tcp://controller:5600]

  p2:
    build: .
    command: [federate, p2, --bus=tcp://controller:5600]

networks:
  default:
    internal: true

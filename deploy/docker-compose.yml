# EF_PEL on three hosts. Run "./dev image" once, and then "docker-compose up --build" in this folder.
# The trace and the report appear in results/. No host waits for another: they may start in any order.
# Each host has only its own key, and each federate's network reaches only the controller.
services:
  controller:
    build: .
    command:
      - controller
      - ef_pel/ef_pel.yaml
      - --bind=tcp://*:5600
      - --keys=/run/secrets
      - --trace=/results/trace.csv
      - --report=/results/report.json
    volumes: [./results:/results]
    secrets: [controller.key]
    networks: [one, two]

  p1:
    build: .
    command: [federate, p1, --bus=tcp://controller:5600, --keys=/run/secrets]
    secrets: [federate.p1.key]
    networks: [one]

  p2:
    build: .
    command: [federate, p2, --bus=tcp://controller:5600, --keys=/run/secrets]
    secrets: [federate.p2.key]
    networks: [two]

networks:
  one: {internal: true}
  two: {internal: true}

secrets:
  controller.key: {file: keys/controller.key}
  federate.p1.key: {file: keys/federate.p1.key}
  federate.p2.key: {file: keys/federate.p2.key}

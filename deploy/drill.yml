# What ./drill adds to docker-compose.yml: a longer run, with a journal, and a host with the wrong key.
services:
  controller:
    command:
      - controller
      - ef_pel/ef_pel.yaml
      - --set=ef.transducer.jobs=20000
      - --bind=tcp://*:5600
      - --keys=/run/secrets
      - --trace=/results/drill/trace.csv
      - --report=/results/drill/report.json
      # The folder exists and is empty at first, so one command both starts and resumes.
      - --journal=/results/drill
      - --resume

  impostor:
    build: .
    command: [federate, p2, --bus=tcp://controller:5600, --keys=/run/secrets]
    secrets: [{source: federate.p1.key, target: federate.p2.key}]
    networks: [two]

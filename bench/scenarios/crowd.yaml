# Each job is a process, and all are alive together.
name: crowd
models:
  generator: {type: generator, params: {period: 1, jobs: 200000}}
  hall:      {type: facility, params: {discipline: infinite_server, service: 1000000}}
couplings:
  - generator.out -> hall.in

# Two machines in Python, from federate.py, among stock models. From the top of the repository,
# with a python3 that has pyzmq and protobuf:
#
#   protoc --proto_path=proto --python_out=build devsbus.proto
#   build/devsbus federate stock &
#   PYTHONPATH=build python3 examples/bare_federate/federate.py python &
#   build/devsbus controller examples/bare_federate/scenario.yaml
#
# Or give the federate `python` a command, as docs/launching.md shows, and use `devsbus run`.
#
# With `processor` for `py_processor`, `devsbus run --single` gives the same trace and statistics.
name: bare_federate

models:
  generator:  {type: generator, params: {period: {integer: [1, 3]}}}
  buffer:     {type: buffer}
  lathe:      {type: py_processor, params: {service: 1.5}}
  polisher:   {type: py_processor, params: {service: 2}}
  transducer: {type: transducer, params: {jobs: 100}}

couplings:
  - generator.out -> buffer.in
  - generator.out -> transducer.arrived
  - buffer.out -> lathe.in
  - lathe.ready -> buffer.ready
  - lathe.out -> polisher.in after 0.5
  - polisher.out -> transducer.solved
  - transducer.stop -> generator.stop

federates:
  stock: [generator, buffer, transducer]
  python: [lathe, polisher]

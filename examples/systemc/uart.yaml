# Bytes are written at random to a serial link in SystemC. The unit is a millisecond, so a tick is a picosecond.
until: 15

models:
  writer: {type: generator, params: {period: {exponential: 0.1}, jobs: 100}}
  uart:
    type: external
    inputs: "write: integer"
    outputs: "line: bool, received: integer"
    params: {unit: 0.001, baud: 115200}
  latency: {type: transducer}

couplings:
  - writer.out -> uart.write
  - writer.out -> latency.arrived
  - uart.received -> latency.solved

federates:
  software: [writer, latency]
  hardware:
    models: [uart]
    command: [build/federate]
    environment: {SYSTEMC_DISABLE_COPYRIGHT_MESSAGE: "1"}

# The queue of ssq.yaml, as event-oriented models. The paths are the same, and so is the trace.
name: ssq
load: [ssq]
models:
  ssq:
    copies: 1
    models:
      generator: {type: event_generator, params: {period: {exponential: 1}}}
      buffer: {type: event_buffer, params: {processors: 4}}
      processor: {type: event_processor, copies: 4, params: {service: {exponential: 3.2}}}
      transducer: {type: event_transducer, params: {jobs: 10000}}
    couplings:
      - generator.out -> buffer.in
      - generator.out -> transducer.arrived
      - buffer.out0 -> processor[0].in
      - buffer.out1 -> processor[1].in
      - buffer.out2 -> processor[2].in
      - buffer.out3 -> processor[3].in
      - processor[0].ready -> buffer.ready0
      - processor[1].ready -> buffer.ready1
      - processor[2].ready -> buffer.ready2
      - processor[3].ready -> buffer.ready3
      - processor.out -> transducer.solved
      - transducer.stop -> generator.stop

# The queue of Kwon and Kim's "Design and Implementation of Event-based DEVS Execution Environment for
# Faster Execution of Iterative Simulation", as atomic models. ssq_events.yaml is the same queue as
# event-oriented models, and gives the same trace. The paper gives no rates: these make a load of 80%.
#
#   devsbus run ssq.yaml --set ssq.copies=1000 --engine hierarchical
name: ssq
load: [ssq]
models:
  ssq:
    copies: 1
    models:
      generator: {type: generator, params: {period: {exponential: 1}}}
      buffer: {type: shared_buffer, params: {processors: 4}}
      processor: {type: processor, copies: 4, params: {service: {exponential: 3.2}}}
      transducer: {type: transducer, params: {jobs: 10000}}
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

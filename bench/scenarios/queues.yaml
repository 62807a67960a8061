# Copies of queue.yaml, which never meet.
models:
  queue:
    copies: 1000
    models:
      generator:  {type: generator, params: {period: {exponential: 1}}}
      buffer:     {type: buffer}
      processor:  {type: processor, params: {service: {exponential: 0.8}}}
      transducer: {type: transducer, params: {jobs: 1000}}
    couplings:
      - generator.out -> buffer.in
      - generator.out -> transducer.arrived
      - buffer.out -> processor.in
      - processor.ready -> buffer.ready
      - processor.out -> transducer.solved
      - transducer.stop -> generator.stop

# queue.yaml as event-oriented models: the same eight transitions a job, and the same statistics.
name: queue
load: [ssq]
models:
  generator:  {type: event_generator, params: {period: {exponential: 1}}}
  buffer:     {type: event_buffer, params: {processors: 1}}
  processor:  {type: event_processor, params: {service: {exponential: 0.8}}}
  transducer: {type: event_transducer, params: {jobs: 1000000}}
couplings:
  - generator.out -> buffer.in
  - generator.out -> transducer.arrived
  - buffer.out0 -> processor.in
  - processor.ready -> buffer.ready0
  - processor.out -> transducer.solved
  - transducer.stop -> generator.stop

# EF_PEL: an experimental frame (ef) feeds jobs to a processing element (pel).
# Generator, buffer and transducer are DEVS models on the federate p1.
# The processor is a process-style model, from processor.c, on p2.
name: ef_pel
seed: 1
load: [ef_pel]

models:
  ef:
    models:
      generator:  {type: generator, params: {period: {exponential: 2}}}
      transducer: {type: transducer, params: {jobs: 1000}}
    couplings:
      - generator.out -> out
      - generator.out -> transducer.arrived
      - in -> transducer.solved
      - transducer.stop -> generator.stop
  pel:
    models:
      buffer:    {type: buffer}
      processor: {type: pel_processor, params: {service: {uniform: [1, 2]}}}
    select: [processor, buffer]
    couplings:
      - in -> buffer.in
      - buffer.out -> processor.in
      - processor.ready -> buffer.ready
      - processor.out -> out

couplings:
  - ef.out -> pel.in
  - pel.out -> ef.in

federates:
  p1: [ef, pel.buffer]
  p2: [pel.processor]

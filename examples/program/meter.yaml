# A stock model and two programs, one in Python and one in C.
until: 180
models:
  source: {type: generator, params: {period: 20, start: 20}}
  meter:  {type: external, inputs: in, outputs: total}
  alarm:  {type: external, inputs: total, outputs: alarm, params: {limit: 20}}
couplings:
  - source.out -> meter.in
  - meter.total -> alarm.total
federates:
  office: [source]
  lab:    {models: [meter], command: [python, meter.py]}
  guard:  {models: [alarm], command: [./alarm]}

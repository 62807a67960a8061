# Nothing ever reaches the source, so it could run to the end while the plant is still at the start.
name: runaway
until: 1000000
models:
  orders: {type: generator, params: {period: 1}}
  lines:  {type: processor, copies: 4, params: {service: 0.5}}
couplings:
  - orders.out -> lines.in after 1
federates:
  source: [orders]
  plant: [lines]

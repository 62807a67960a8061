# Something of everything that recovery must bring back: chance, coroutine stacks, a coupled type,
# values under way, and two groups. The witnesses' digests show any input that is lost or repeated.
load: [probes]
until: 1000
models:
  orders: {type: generator, params: {period: {exponential: 1}}}
  lathe: {type: facility, params: {service: {exponential: 1.5}, servers: 2}}
  finishing: {type: cell, params: {service: {uniform: [0.2, 1]}}}
  books: {type: transducer}
  foreman: {type: witness, params: {delay: {exponential: 2}}}
  auditor: {type: witness, params: {delay: {exponential: 3}, first: 0}}
couplings:
  - orders.out -> lathe.in
  - orders.out -> books.arrived
  - lathe.out -> finishing.in
  - lathe.out -> foreman.a
  - finishing.y -> books.solved
  - finishing.z -> auditor.a after 2
  - foreman.y -> auditor.b after 3
  - auditor.z -> foreman.b after 2.5
federates:
  office: [orders, books, foreman]
  shop: [lathe, finishing]
  audit: [auditor]

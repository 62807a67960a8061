# Recorded orders, each with its priority and its hours of work, on a press that makes way for urgent ones.
models:
  orders: {type: replay, params: {file: orders.csv}}
  press:  {type: facility, params: {discipline: preempt_resume, service_from_job: true}}
couplings:
  - orders.out -> press.in
federates:
  office: [orders]
  floor: [press]

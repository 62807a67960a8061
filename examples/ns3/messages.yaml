# Two hosts send datagrams to each other across ns-3, while one of them uploads a file over the same links.
until: 60

models:
  office: {type: replay, params: {file: office.csv}}
  depot: {type: replay, params: {file: depot.csv}}
  network:
    type: external
    inputs: from_office, from_depot
    outputs: to_office, to_depot
    params:
      hosts: office depot
      rate: 256000
      delay: 0.005
      loss: 0.002
      upload_from: depot
      upload_to: office
      upload_start: 2.5
      upload_bytes: 200000

couplings:
  - office.out -> network.from_office
  - depot.out -> network.from_depot

federates:
  hosts: [office, depot]
  network: {models: [network], command: [build/federate]}

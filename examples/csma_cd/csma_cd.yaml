# A minute of the network in csma_cd.devsif, at half of its capacity. Times are in microseconds.
load: [csma_cd.devsif]
until: 60e6
models:
  lan: {type: CSMA_CD, params: {period: {exponential: 3000}, frame: 500}}

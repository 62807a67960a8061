# The queue of ssq.devsif, composed into one model. These three give one trace:
#
#   devsbus run compiled.yaml
#   devsbus run compiled.yaml --no-compose
#   devsbus run compiled.yaml --no-compose --engine hierarchical
load: [ssq.devsif]
models:
  ssq: {type: SSQ, params: {period: {exponential: 1}, service: {exponential: 0.8}, jobs: 1000000}}

"""A federate that binds the C calls as Julia, MATLAB or Java would: binding.py LIBRARY

It has no compiler, no header and no devsbus package, and passes only numbers, texts and opaque pointers."""

import json
import math
import sys
from ctypes import CDLL, c_bool, c_char_p, c_double, c_int, c_void_p

library = CDLL(sys.argv[1])


def bind(name, result, *arguments):
    function = getattr(library, name)
    function.restype, function.argtypes = result, arguments
    return function


bus = bind("devs_federate_new", c_void_p)()
join = bind("devs_federate_join", c_int, c_void_p)
model = bind("devs_federate_model", c_void_p, c_void_p)
parameter = bind("devs_parameter_real", c_double, c_void_p, c_char_p)
request = bind("devs_federate_request", c_double, c_void_p, c_double, c_bool)
receive = bind("devs_federate_receive", c_char_p, c_void_p, c_void_p)
latest = bind("devs_federate_latest_real", c_double, c_void_p, c_char_p, c_double)
send = bind("devs_federate_send_json", c_int, c_void_p, c_char_p, c_char_p)
report = bind("devs_federate_report_real", c_int, c_void_p, c_char_p, c_double)
leave = bind("devs_federate_leave", c_int, c_void_p)

join(bus)
gain = parameter(model(bus), b"gain")
while request(bus, math.inf, True) < math.inf:
    while port := receive(bus, None):
        scaled = gain * latest(bus, None, 0)
        send(bus, b"out", json.dumps({port.decode(): scaled}).encode())
        report(bus, b"last", scaled)
sys.exit(leave(bus))

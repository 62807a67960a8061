"""One end of the protocol, on pyzmq and protobuf alone, for tests to script."""

import devsbus_pb2 as wire
import zmq
from harness import PATIENCE

UNIT = 10**9
NEVER = 2**63 - 1


def stamp(time, step=0, hops=0):
    return {"time": time * UNIT, "step": step, "hops": hops}


class Peer:
    """A federate, or with `listens` a controller of one federate."""

    def __init__(self, address, listens=False):
        self.socket = zmq.Context.instance().socket(zmq.ROUTER if listens else zmq.DEALER)
        self.socket.linger = 0
        self.socket.rcvtimeo = PATIENCE * 1000
        self.envelope = []
        (self.socket.bind if listens else self.socket.connect)(address)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()

    def send(self, **body):
        self.socket.send_multipart([*self.envelope, wire.Frame(**body).SerializeToString()])

    def expect(self, kind):
        while True:
            *self.envelope, part = self.socket.recv_multipart()
            frame = wire.Frame.FromString(part)
            if not frame.HasField("heartbeat"):
                assert frame.WhichOneof("body") == kind, frame
                return getattr(frame, kind)

"""One end of the protocol, on pyzmq and protobuf alone, for tests to script."""

import devsbus_pb2 as wire
import zmq
from harness import PATIENCE

UNIT = 10**9
NEVER = 2**63 - 1


def stamp(time, step=0, hops=0):
    return {"time": time * UNIT, "step": step, "hops": hops}


class Peer:
    """A federate that has no session, unless the test gives it one."""

    def __init__(self, address, kind=zmq.DEALER, routing_id=None):
        self.socket = zmq.Context.instance().socket(kind)
        if routing_id:
            self.socket.routing_id = routing_id
        self.socket.linger = 0
        self.socket.sndhwm = 0
        self.socket.rcvtimeo = PATIENCE * 1000
        self.envelope = []
        (self.socket.bind if kind == zmq.ROUTER else self.socket.connect)(address)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()

    def send(self, **fields):
        self.socket.send_multipart([*self.envelope, wire.Frame(**fields).SerializeToString()])

    def expect(self, kind):
        """Passes over heartbeats. The whole frame is left in `frame`."""
        while True:
            *envelope, part = self.socket.recv_multipart()
            self.frame = wire.Frame.FromString(part)
            if not self.frame.HasField("heartbeat"):
                assert self.frame.WhichOneof("body") == kind, self.frame
                self.envelope = envelope
                return getattr(self.frame, kind)


class Controller(Peer):
    """Of one federate. It numbers its frames, and answers no heartbeat."""

    def __init__(self, address):
        super().__init__(address, zmq.ROUTER)
        self.sent = 0

    def welcome(self, **fields):
        super().send(welcome={"run": 1, "silence_seconds": PATIENCE, **fields})

    def send(self, **body):
        self.sent += 1
        super().send(sequence=self.sent, **body)

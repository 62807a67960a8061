"""A federate on pyzmq and protobuf alone, in the plain exchange of docs/protocol.md.

Its one type, py_processor, is the stock processor with a constant `service`.
scenario.yaml says how to run it.
"""

import argparse
import os
import sys
from contextlib import suppress
from decimal import Decimal
from typing import Any

import devsbus_pb2 as wire  # type: ignore[import-not-found, unused-ignore]
import zmq  # type: ignore[import-not-found, unused-ignore]

TICKS = 10**9
NEVER = 2**63 - 1
PORTS = wire.Interface(inputs=[{"name": "in"}], outputs=[{"name": "out"}, {"name": "ready"}])


class Failure(Exception):
    """Goes to the controller in place of the answer that is owed."""

    def __init__(self, message: str, status: int = wire.STATUS_FAILED, **details: int) -> None:
        self.frame = wire.Frame(failure=wire.Failure(message=message, status=status, **details))


def refusal(culprit: Any, message: str) -> Failure:
    return Failure(f"{culprit.origin.source}:{culprit.origin.line}: {message}", wire.STATUS_INVALID)


def read_service(model: Any) -> int:
    if model.type != "py_processor":
        raise refusal(model, f"{model.path} has the unknown type '{model.type}'")
    for parameter in model.parameters:
        if parameter.name != "service":
            raise refusal(parameter, f"{model.path} has no parameter '{parameter.name}'")
    if not model.parameters:
        raise refusal(model, f"{model.path} needs the parameter 'service'")
    service = model.parameters[0]
    with suppress(ArithmeticError):
        ticks = Decimal(service.json.strip('"')) * TICKS  # exact, as a float would not be
        if ticks == 0 or 0.5 < ticks < NEVER:
            return round(ticks)
    raise refusal(service, f"the service of {model.path} must be a constant time, not {service.json}")


class Processor:
    """Holds a job for `service`, and drops those that come meanwhile."""

    def __init__(self, model: Any, warm_up: int) -> None:
        self.rank, self.path, self.warm_up = model.rank, model.path, warm_up
        self.service = read_service(model)
        self.next_time = NEVER
        self.job: dict[str, Any] = {}
        self.counts = {"completed": 0, "dropped": 0}
        self.instant = self.steps = 0  # the time of its last step, and how many it took then

    def receive(self, time: int, job: dict[str, Any]) -> None:
        if self.next_time != NEVER:
            self.counts["dropped"] += time >= self.warm_up
        elif time + self.service >= NEVER:
            raise Failure(f"{self.path} at time {time / TICKS:.15g}: time overflows", time=time, rank=-1)
        else:
            self.job, self.next_time = job, time + self.service

    def step(self, time: int, limit: int) -> list[dict[str, Any]]:
        self.instant, self.steps = time, self.steps + 1 if time == self.instant else 1
        if self.steps > limit:
            message = f"{self.path} at time {time / TICKS:.15g}: the instant is endless"
            raise Failure(message, time=time, rank=self.rank, endless=True)
        self.counts["completed"] += time >= self.warm_up
        self.next_time = NEVER
        return [{"model": self.rank, "port": port, **self.job} for port in range(len(PORTS.outputs))]


class Federate:
    """Answers the controller's frames. It never routes: every output goes over the bus."""

    def __init__(self) -> None:
        self.models: dict[int, Processor] = {}
        self.step_limit = self.transitions = 0
        self.failed = False

    def answer(self, frame: Any) -> Any:
        try:
            match frame.WhichOneof("body"):
                case "assignment":
                    return wire.Frame(ports=self.build(frame.assignment))
                case "start":
                    return wire.Frame(reply={"done": self.done({"time": -1, "step": 0, "hops": 1})})
                case "turn" if not self.failed:
                    return wire.Frame(reply=self.take_turn(frame.turn))
                case "end":
                    return wire.Frame(results=self.looping(frame.end) if frame.end.endless else self.report())
        except Failure as failure:
            self.failed = True
            return failure.frame
        return None

    def build(self, assignment: Any) -> Any:
        self.models = {model.rank: Processor(model, assignment.warm_up) for model in assignment.models}
        self.step_limit = assignment.max_steps_per_instant
        return wire.Ports(models=[PORTS] * len(self.models))

    def imminent(self) -> Processor:
        return min(self.models.values(), key=lambda model: (model.next_time, model.rank))

    def done(self, stamp: dict[str, int]) -> Any:
        model = self.imminent()
        reservation = {"next_time": model.next_time, "next_rank": model.rank}
        return wire.Done(**stamp, **reservation, transitions=self.transitions)

    def take_turn(self, turn: Any) -> Any:
        cause = turn.inputs[0] if turn.inputs else turn.grant
        stamp = {"time": cause.time, "step": cause.step, "hops": cause.hops + 1}
        outputs = []
        if turn.inputs:
            job = {field: getattr(cause, field) for field in ("value", "record") if cause.HasField(field)}
            self.models[cause.model].receive(cause.time, job)
        else:
            outputs = self.imminent().step(cause.time, self.step_limit)
        self.transitions += 1
        return wire.Reply(outputs=[stamp | output for output in outputs], done=self.done(stamp))

    def report(self) -> Any:
        results = wire.Results()
        for model in self.models.values():
            for name, count in model.counts.items():
                results.statistics.add(model=model.rank, path=model.path, name=name, value={"integer": count})
        return results

    def looping(self, end: Any) -> Any:
        results = wire.Results()
        for model in self.models.values():
            if model.instant == end.time and model.steps**2 >= self.step_limit:
                results.looping.add(model=model.rank, path=model.path)
        return results


def serve(name: str, address: str) -> Any:
    """Takes part in a run, and returns the Dismissal."""
    federate = Federate()
    with zmq.Context() as context, context.socket(zmq.DEALER) as bus:
        bus.linger = 0
        bus.connect(address)
        bus.send(wire.Frame(join={"version": 1, "name": name}).SerializeToString())
        while not (frame := wire.Frame.FromString(bus.recv())).HasField("dismissal"):
            if (answer := federate.answer(frame)) is not None:
                bus.send(answer.SerializeToString())
        return frame.dismissal


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Runs the py_processor models of one federate.")
    parser.add_argument(
        "name", nargs="?", default=os.environ.get("DEVSBUS_FEDERATE", "python"), help="the federate's name"
    )
    parser.add_argument(
        "--bus",
        default=os.environ.get("DEVSBUS_BUS", "tcp://127.0.0.1:5600"),
        help="the controller's address",
    )
    arguments = parser.parse_args()
    dismissal = serve(arguments.name, arguments.bus)
    if dismissal.status != wire.STATUS_FINISHED:
        print(dismissal.message, file=sys.stderr)
    sys.exit(dismissal.status)

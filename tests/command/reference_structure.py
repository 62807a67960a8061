"""docs/structure.md as a program, for witnesses and architects. It keeps nothing but the tree of models, and
walks that afresh for each output."""

import itertools
import math
from collections import Counter


class Model:
    def __init__(self, parent, name, rank):
        self.parent, self.name, self.rank, self.path = parent, name, rank, ""
        if parent:
            parent.uses[name] += 1
            use = f"#{parent.uses[name]}" if parent.uses[name] > 1 else ""
            self.path = f"{parent.path}.{name}{use}".lstrip(".")
            parent.children[name] = self


class Coupled(Model):
    def __init__(self, parent, name):
        super().__init__(parent, name, None)
        self.children, self.couplings, self.uses = {}, [], Counter()

    def leaves(self):
        return [leaf for child in self.children.values() for leaf in child.leaves()]

    def routes(self, source, port, delay):
        for (sender, output), (receiver, target_port), after in self.couplings:
            if (sender, output) != (source, port):
                continue
            target = self.children.get(receiver)
            if target is None:
                yield from self.parent.routes(self.name, target_port, delay + after)
            elif isinstance(target, Coupled):
                yield from target.routes("", target_port, delay + after)
            else:
                yield target, target_port, delay + after


class Leaf(Model):
    def leaves(self):
        return [self]


class Witness(Leaf):
    def start(self, run, params):
        self.delay, self.quota, self.wait = (
            float(params["delay"]),
            int(params["quota"]),
            float(params["first"]),
        )
        self.repeats, self.digest, self.last = params["repeats"] == "true", 0, run.now
        self.schedule(run)

    def schedule(self, run):
        self.due = run.now + self.wait if self.quota > 0 else math.inf

    def step(self, run):
        sent = [("yz"[self.digest % 2], self.digest), ("zy"[self.digest % 2], self.digest // 2)]
        self.quota -= 1
        self.wait, self.last = self.delay if self.repeats and self.quota % 2 else math.inf, run.now
        self.schedule(run)
        return sent

    def take(self, run, port, value):
        for letter in run.sender.encode():
            self.digest = (self.digest * 31 + letter) % 2**32
        elapsed, self.last = int((run.now - self.last) * 1000), run.now
        self.digest = (((self.digest * 31 + "ba".index(port)) * 31 + value) * 31 + elapsed + 1) % 2**32
        if self.wait == math.inf:
            self.wait = self.delay
            self.schedule(run)

    def report(self):
        return {"digest": self.digest}


class Architect(Leaf):
    def start(self, run, params):
        self.script, self.period = params["script"].split("|"), float(params["period"])
        self.is_loud, self.acts, self.due = params["loud"] == "true", 0, run.now + self.period
        if "opening" in params:
            run.asked.append((self, params["opening"]))

    def step(self, run):
        sent = [("out", self.acts)] if self.is_loud else []
        self.take(run, None, None)
        self.due = run.now + self.period if self.script else math.inf
        return sent

    def take(self, run, port, value):
        if self.script:
            run.asked.append((self, self.script.pop(0)))
            self.acts += 1

    def report(self):
        return {"acts": self.acts}


TYPES = {"witness": Witness, "architect": Architect}


def parse_coupling(text):
    source, _, target, *after = text.split()
    return source.rpartition(".")[::2], target.rpartition(".")[::2], float(after[1]) if after else 0


class InvalidChangeError(Exception):
    pass


class Run:
    def __init__(self, scenario):
        self.now, self.transitions = 0, 0
        self.asked, self.pending, self.rows, self.statistics = [], [], [], {}
        self.counter = itertools.count(1)
        self.top = self.build(None, "", scenario)
        self.has_failed = False
        try:
            self.change()
            while self.advance(scenario["until"]):
                self.change()
        except InvalidChangeError:
            self.has_failed = True
        self.statistics |= {leaf.path: leaf.report() for leaf in self.top.leaves()}

    def build(self, parent, name, description):
        if "type" in description:
            leaf = TYPES[description["type"]](parent, name, (next(self.counter), 0))
            return leaf.start(self, description["params"])
        model = Coupled(parent, name)
        for item in description["models"].items():
            self.build(model, *item)
        model.couplings = [*map(parse_coupling, description["couplings"])]
        return model

    def deliver(self, receiver, port, value, sender):
        self.sender = sender.path
        self.transitions += 1
        receiver.take(self, port, value)

    def advance(self, until):
        """All the arrivals of an instant, or else one step."""
        living = self.top.leaves()
        self.pending = sorted(event for event in self.pending if event[3] in living)
        sender = min(living, key=lambda leaf: (leaf.due, leaf.rank))
        self.now = min([sender.due, *(event[0] for event in self.pending)])
        if self.now > until:
            return False

        arrivals = [event for event in self.pending if event[0] == self.now]
        self.pending = self.pending[len(arrivals) :]
        for event in arrivals:
            self.deliver(*event[3:])
        if not arrivals:
            self.step(sender)
        return True

    def step(self, sender):
        self.transitions += 1
        for port, value in sender.step(self):
            self.rows.append(f"{self.now:g},{sender.path},{port},{value}")
            routes = sender.parent.routes(sender.name, port, 0)
            for receiver, name, delay in sorted(routes, key=lambda route: (route[0].rank, *route[1:])):
                if delay:
                    self.pending.append(
                        (self.now + delay, sender.rank, next(self.counter), receiver, name, value, sender)
                    )
                else:
                    self.deliver(receiver, name, value, sender)

    def change(self):
        while self.asked:
            asked, self.asked = sorted(self.asked, key=lambda request: request[0].rank), []
            for executive, act in asked:
                if executive in self.top.leaves():
                    self.perform(executive, act)

    def perform(self, executive, act):
        scope = executive.parent
        for verb, _, rest in (command.partition(" ") for command in act.split(";")):
            if (verb == "add" and rest.split()[1] not in TYPES) or (
                verb == "remove" and rest not in scope.children
            ):
                raise InvalidChangeError
            if verb == "add":
                name, kind, *words = rest.split()
                params = dict(word.translate(str.maketrans("~,/", " ;|")).split("=", 1) for word in words)
                TYPES[kind](scope, name, (executive.rank[0], next(self.counter))).start(self, params)
            elif verb in ("open", "close"):
                scope = Coupled(scope, rest) if verb == "open" else scope.parent
            elif verb == "remove":
                self.statistics |= {leaf.path: leaf.report() for leaf in scope.children.pop(rest).leaves()}
                scope.couplings = [one for one in scope.couplings if rest not in (one[0][0], one[1][0])]
            elif verb == "couple":
                scope.couplings.append(parse_coupling(rest))
            elif verb == "uncouple":
                scope.couplings.remove(parse_coupling(rest))

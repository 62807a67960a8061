"""What a run writes, against worked traces and theory."""

import csv
import io
import json
import math
import re
import subprocess

import pytest
from harness import BUILD, EF_PEL, ROOT, SCENARIOS, TIMING


def test_the_example_solves_every_job_and_shows_both_federates_results(shell):
    run = shell.run(EF_PEL)
    transducer = run.report["models"]["ef.transducer"]
    assert transducer["arrived"] == transducer["solved"] == 1000
    assert run.report["models"]["pel.processor"]["mean_service_time"] == pytest.approx(1.5, rel=0.03)
    assert "ef.transducer (on p1)\n  arrived                    1000\n" in run.out
    assert 'pel.processor (on p2)\n  discipline                 "fcfs"\n' in run.out
    assert run.err == ""


def test_fixed_times_give_the_worked_results(shell, mode):
    """Job n comes at 2(n - 1) and leaves at 3n, so it takes n + 2."""
    run = shell.run(SCENARIOS / "ef_pel.yaml", *mode)
    assert run.trace.startswith(
        "time,model,port,value\n0,ef.generator,out,1\n0,pel.buffer,out,1\n2,ef.generator,out,2\n"
        "3,pel.processor,out,1\n3,pel.processor,ready,1\n3,pel.buffer,out,2\n"
    )
    assert (run.report["status"], run.report["end_time"], run.report["transitions"]) == ("finished", 300, 902)
    assert run.report["models"] == {
        "ef.transducer": {"arrived": 100, "solved": 100, "throughput": 1 / 3, "mean_turnaround": 52.5},
        "pel.processor": {
            "discipline": "fcfs",
            "completed": 100,
            "abandoned": 0,
            "utilization": 1,
            "throughput": 1 / 3,
            "mean_queue_length": 1,
            "mean_service_time": 3,
            "mean_response_time": 3,
        },
    }


def test_ef_pel_takes_at_most_350_round_trips(shell):
    assert 200 <= shell.run(SCENARIOS / "ef_pel.yaml").report["round_trips"] <= 350


def test_a_hop_is_one_round_trip(shell):
    """The first grant, and then one for each of 500 hops."""
    assert shell.run(TIMING / "ping_pong.yaml", "--until", 500).report["round_trips"] == 501


def test_the_queue_agrees_with_theory(shell):
    """M/M/1: 1 / (1.25 - 1) = 4."""
    run = shell.devsbus("run", TIMING / "queue.yaml", "--single", "--report", "-")
    assert json.loads(run.out)["models"]["transducer"]["mean_turnaround"] == pytest.approx(4, rel=0.03)


def test_the_queue_has_one_trace_for_each_seed(shell, mode):
    def trace(*options):
        return shell.run(TIMING / "queue.yaml", "--set", "transducer.jobs=500", *options).trace

    assert trace("--seed", 7, *mode) == trace("--seed", 7, "--single") != trace("--single")


def test_variates_follow_the_documented_recipe(shell):
    """A second implementation of the streams, as docs/models.md gives them."""
    mask, golden = 2**64 - 1, 0x9E3779B97F4A7C15

    def absorb(key, word):
        bits = (key + golden + word) & mask
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & mask
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & mask
        return bits ^ bits >> 31

    key = 0
    for word in [42, 0, *b"g\0period\0"]:
        key = absorb(key, word)
    state = [absorb(key, i * golden) for i in range(4)]

    def rotate(bits, count):
        return (bits << count | bits >> 64 - count) & mask

    def output():
        a, b, c, d = state
        state[:] = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17 & mask), rotate(b ^ d, 45)
        return rotate(a + d & mask, 23) + a & mask

    tail = 7.69711747013105
    widths, heights = [tail + 1, tail], [0, math.exp(-tail)]
    for _ in range(254):
        heights.append(heights[-1] + (tail + 1) * math.exp(-tail) / widths[-1])
        widths.append(-math.log(heights[-1]))
    widths, heights = [*widths, 0], [*heights, 1]

    def exponential():
        bits = output()
        layer = bits % 256
        x = (bits >> 11) / 2**53 * widths[layer]
        if x < widths[layer + 1]:
            return x
        if layer == 0:
            return tail + exponential()
        y = heights[layer] + (heights[layer + 1] - heights[layer]) * (output() >> 11) / 2**53
        return x if x < -math.log(y) else exponential()

    run = shell.run(
        "seed: 42\nmodels: {g: {type: generator, params: {period: {exponential: 3}, jobs: 20001}}}"
    )
    assert run.report["end_time"] == pytest.approx(sum(3 * exponential() for _ in range(20000)), abs=1e-6)


def test_the_plain_exchange_is_logged_in_the_papers_notation(shell):
    scenario = """
    models:
      a: {type: generator, params: {start: 3, period: 7, jobs: 1}}
      b: {type: processor, params: {service: 0}}
    couplings: [a.out -> b.in]
    federates: {S1: [a], S2: [b]}
    """
    shell.run(scenario, "--plain", "--bus-log", "bus.log")
    lines = [" ".join(line.split()) for line in shell.read("bus.log").splitlines()]
    assert [line for line in lines if "S1" in line] == [
        "start+ε2 S1 -> bus (done,3) a",
        "3 bus -> S1 (*,3)",
        "3+ε2 S1 -> bus (y,3) a.out 1",
        "3+ε2 S1 -> bus (done,inf)",
    ]
    assert [line for line in lines if "S2" in line] == [
        "start+ε2 S2 -> bus (done,inf)",
        "3+2ε2 bus -> S2 (x,3) b.in 1",
        "3+3ε2 S2 -> bus (done,3) b",
        "3+ε1 bus -> S2 (*,3)",
        "3+ε1+ε2 S2 -> bus (done,inf)",
    ]


def test_zero_advances_and_hops_do_not_let_a_later_rank_overtake(shell, mode):
    models = [row.split(",")[1] for row in shell.run(SCENARIOS / "zero_advance.yaml", *mode).rows]
    served = ["buffer", "server", "server"]
    assert models == ["burst", *served] * 3 + ["late", *served]


def test_port_a_comes_before_port_b_on_any_split(shell, mode):
    scenario = """
    load: [probes]
    models:
      g: {type: generator, params: {period: 1, jobs: 1}}
      w: {type: witness}
    couplings: [g.out -> w.b, g.out -> w.a]
    federates: {p: [g], q: [w]}
    """

    def digest(before, port):
        return (((before * 31 + ord("g")) * 31 + port) * 31 + 1) * 31 + 1

    a, b = 1, 0
    assert shell.run(scenario, *mode).report["models"]["w"]["digest"] == digest(digest(0, a), b) % 2**32


def test_every_kind_of_value_crosses_the_bus_and_reads_back(shell, mode):
    scenario = """
    load: [probes]
    models:
      source: {type: stunt, params: {act: kinds, at: 1}}
      echo: {type: echo}
    couplings: [source.out -> echo.in after 0.5]
    federates: {p: [source], q: [echo]}
    """
    run = shell.run(scenario, *mode)
    values = [json.loads(row["value"]) for row in csv.DictReader(io.StringIO(run.trace))]
    assert values == 2 * [
        None,
        True,
        -(2**63),
        0.1 + 0.2,
        '=1+1, "Zoë"\n',
        "",
        "AAEC/w==",
        [1.5, -2, "Infinity"],
        {"id": 7, "to": "Köln", "none": None},
        {},
    ]
    assert run.rows[4] == r'1,source,out,"""=1+1, \""Zoë\""\n"""'


BULK = """
load: [probes]
models:
  source: {type: stunt, params: {act: bytes, at: 1}}
  now: {type: scale}
  later: {type: scale}
couplings: [source.out -> now.in, source.out -> later.in after 1]
federates: {p: [source], q: [now], r: [later]}
"""


@pytest.mark.parametrize(("size", "count"), [(16 << 20, 2), (1000, 5000)])
def test_a_step_larger_than_a_frame_arrives_whole(shell, mode, size, count):
    sizes = ["--set", f"source.size={size}", "--set", f"source.count={count}"]
    shell.devsbus("run", shell.save(BULK), *sizes, "--report", "report.json", *mode)
    assert shell.report()["models"] == dict.fromkeys(
        ["now", "later"], {"values": count, "length": size * count}
    )


def test_a_value_of_100_mb_is_refused_at_the_sender(shell, mode):
    run = shell.run(BULK, "--set", "source.size=1e8", *mode, status=1)
    assert "source at time 1: it sent a value larger than the limit of 16 MiB" in run.err


def test_components_of_a_coupled_type_keep_their_paths(shell, mode):
    scenario = """
    load: [probes]
    models:
      g: {type: generator, params: {period: 1, jobs: 1}}
      cell: {type: cell, params: {service: 2}}
      echo: {type: echo}
    couplings: [g.out -> cell.in, cell.y -> echo.in, cell.z -> echo.in after 1]
    federates: {p: [g, echo], q: [cell]}
    """
    run = shell.run(scenario, *mode)
    assert run.rows == [
        "0,g,out,1",
        "0,cell.buffer,out,1",
        "2,cell.server,out,1",
        "2,cell.server,ready,1",
        "2,echo,out,1",
        "3,echo,out,1",
    ]
    assert run.report["models"]["cell.server"]["utilization"] == 2 / 3


def test_copies_are_coupled_placed_and_set_together_or_singly(shell, mode):
    scenario = """
    models:
      g: {type: generator, copies: 3, params: {period: 1, jobs: 1}}
      p: {type: processor, copies: 5, params: {service: 1}}
    select: ["g[2]"]
    couplings: [g.out -> p.in]
    federates: {one: [g, "p[0]"], two: [p]}
    """
    run = shell.run(scenario, "--set", "p.copies=2", "--set", "p.service=4", "--set", "p[1].service=2", *mode)
    assert [row for row in run.rows if ",out," in row] == [
        "0,g[2],out,1",
        "0,g[0],out,1",
        "0,g[1],out,1",
        "2,p[1],out,1",
        "4,p[0],out,1",
    ]
    assert run.report["models"] == dict.fromkeys(["p[0]", "p[1]"], {"completed": 1, "dropped": 2})


def test_a_time_with_more_digits_than_a_double_stays_exact(shell, mode):
    scenario = """
    models: {g: {type: generator, params: {start: 1700000000.123456789, period: 9007199.254740993, jobs: 2}}}
    federates: {p: [g]}
    """
    assert shell.run(scenario, *mode).rows == ["1700000000.123456789,g,out,1", "1709007199.378197782,g,out,2"]


def test_until_is_included_and_closes_the_statistics(shell, mode):
    run = shell.run(SCENARIOS / "ef_pel.yaml", "--until", 6, *mode)
    assert run.rows[-1] == "6,pel.buffer,out,3"
    assert (
        shell.run(SCENARIOS / "ef_pel.yaml", "--until", 600, *mode).report["models"]["pel.processor"][
            "utilization"
        ]
        == 0.5
    )


def test_the_transducer_only_counts_jobs_without_a_partner(shell):
    scenario = """
    models:
      arrivals: {type: generator, params: {period: 1, jobs: 2}}
      solutions: {type: generator, params: {start: 4, period: 3, jobs: 3}}
      t: {type: transducer}
    couplings: [arrivals.out -> t.arrived, solutions.out -> t.solved]
    """
    assert shell.run(scenario).report["models"]["t"] == {
        "arrived": 2,
        "solved": 3,
        "throughput": 0.3,
        "mean_turnaround": 5,
    }


def test_the_embedding_example_prints_what_it_should():
    run = subprocess.run([BUILD / "examples/watchdog"], capture_output=True, text=True, check=True)
    assert run.stdout == "3: kicked after 3\n8: alarm\n13: alarm\n"


def block(page, kind):
    return re.search(f"```{kind}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)[1]


def run_first_model(shell, page, name):
    (shell.folder / f"{name}.c").write_text(block(page, "c"))
    flags = f"-I{ROOT}/include"
    command = (
        block("models.md", "sh").replace("bakery", name).replace("$(pkg-config --cflags devsbus)", '"$0"')
    )
    subprocess.run(["sh", "-c", command, flags], cwd=shell.folder, check=True)
    return shell.run(block(page, "yaml")).report["models"]


def test_the_manuals_first_model_builds_and_runs(shell):
    """Loaves come every 2 and take 3, so every other one finds the oven busy."""
    assert run_first_model(shell, "models.md", "bakery")["oven"] == {"baked": 5}


def test_the_manuals_first_process_builds_and_runs(shell):
    """The tellers come free at 10 and 11, and only the customer who came at 5 is still there."""
    bank = run_first_model(shell, "processes.md", "bank")["bank"]
    assert (bank["tellers.completed"], bank["tellers.abandoned"]) == (3, 3)


@pytest.mark.parametrize("copies", [1009, 2100, 8177])
def test_many_models_without_ports_can_join(shell, copies):
    """Their ports make the densest frame that there is."""
    models = {"m": {"type": "portless", "copies": copies}}
    assert shell.run({"load": ["probes"], "models": models, "federates": {"p": ["m"]}}).rows == []

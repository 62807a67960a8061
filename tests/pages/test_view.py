"""The pages of devsbus view, in a browser."""

import csv
import json
import re

import pytest
from harness import EF_PEL
from playwright.sync_api import expect

MARKUP = "</script><!--<img src=x onerror=alert(1)>&amp;\\u003c"

expect.set_options(timeout=30000)


@pytest.fixture
def show(shell, page):
    """Writes the rows, if there are any, and opens the page. It may ask for no other file."""
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    def open_page(rows, *options, header=("time", "model", "port", "value")):
        if rows is not None:
            with (shell.folder / "trace.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([header, *rows])
        shell.devsbus("view", "trace.csv", *options, "-o", "run.html")
        page.goto((shell.folder / "run.html").as_uri())

    yield open_page
    assert {*requests} == {(shell.folder / "run.html").as_uri()}


def expect_window(page, start, end):
    expect(page.locator("#from")).to_have_value(start)
    expect(page.locator("#to")).to_have_value(end)


def expect_chosen(page, *texts):
    expect(page.locator("#chosen dd:not(:first-of-type)")).to_have_text([*texts])


def table(page, selector):
    return [row.split("\t") for row in page.locator(f"{selector} tbody tr").all_inner_texts()]


def test_a_run_shows_its_report_and_its_exchange(shell, page, show):
    run = shell.run(EF_PEL, "--plain", "--set=ef.transducer.jobs=20", "--bus-log=bus.log")
    lines = shell.read("bus.log").splitlines()
    show(None, "--report=report.json", "--bus-log=bus.log")
    expect(page.locator("h1")).to_have_text("ef_pel")
    expect(page.locator("#facts")).to_contain_text(f"Rows{len(run.rows)}")
    assert ["solved", "20"] in table(page, "#statistics")

    expect(page.locator("#messages text.title")).to_have_text(["p1", "bus", "p2"])
    expect(page.locator("#messages .stamp").first).to_have_text("start + ε₂")
    page.press("#messages", "End")
    expect(page.locator("#message-range")).to_contain_text(f"to {len(lines)} of {len(lines)} messages")
    expect(page.locator("#messages .kind").last).to_have_text(lines[-1].split()[4])
    page.select_option("#participant", "p2")
    expect(page.locator("#message-range")).to_contain_text(f"of {sum(' p2 ' in line for line in lines)} ")


def test_the_hierarchical_engine_has_a_diagram_too(shell, page, show):
    source = {"type": "generator", "params": {"period": 7}}
    scenario = {"name": "my (shop)", "until": 700, "models": {"a": source}}
    shell.run(scenario, "--engine=hierarchical", "--bus-log=bus.log")
    show(None, "--bus-log=bus.log")
    expect(page.locator("#messages text.title")).to_have_text(["R:my (shop)", "C:my (shop)", "S:a"])
    page.fill("#message-time", "345")
    page.press("#message-time", "Enter")
    expect(page.locator("#messages .kind").first).to_have_text("(*,350)")


def test_markup_stays_text(shell, page, show):
    value = json.dumps({MARKUP: 1, "text": MARKUP}, separators=(",", ":"))
    report = {"name": MARKUP, "status": "failed", "error": MARKUP, "end_time": 1, "realtime": {"scale": 2}}
    (shell.folder / "report.json").write_text(json.dumps(report | {"models": {MARKUP: {MARKUP: MARKUP}}}))
    (shell.folder / "bus.log").write_text(f"1  outside -> <i>  (<b>,0)  {MARKUP}\n")
    show([(1, MARKUP, "<b>", value)], "--report=report.json", "--bus-log=bus.log", "--unit", MARKUP)

    expect_chosen(page, "1", f"{MARKUP}.<b>", value)
    for selector in ("h1", "#error", ".plot h3", "#messages .message title"):
        expect(page.locator(selector)).to_contain_text(MARKUP)
    expect(page.locator("#facts")).to_contain_text("scale: 2")
    assert table(page, "#statistics") == [[MARKUP, MARKUP]]

    assert page.locator("img").count() == 0
    show([(MARKUP, 0, 1)], header=(MARKUP, "replication", MARKUP))
    expect(page.locator("#charts h3")).to_have_text(MARKUP)
    assert table(page, "#cases")[0][0] == MARKUP
    assert page.locator("img").count() == 0


def test_keys_wheel_and_drag_move_one_window(page, show):
    show([(time, model, "out", time * time) for time in range(101) for model in "ab"])
    expect_window(page, "0", "100")
    for key, start, end in [("+", "0", "50"), ("ArrowRight", "10", "60"), ("End", "50", "100")]:
        page.press("#lanes", key)
        expect_window(page, start, end)
    page.locator(".plot canvas").first.press("0")
    expect_window(page, "0", "100")

    left, right = page.locator("#lanes").evaluate("e => [e.offsetLeft, e.offsetLeft + e.clientWidth]")
    y = page.locator("#lanes").bounding_box()["y"] + 39
    page.mouse.move(right - 2, y)
    page.mouse.wheel(0, -300)
    expect(page.locator("#from")).not_to_have_value("0")
    expect(page.locator("#to")).to_have_value("100")
    page.mouse.click(right - 12, y)
    expect_chosen(page, "100", "b.out", "10000")

    page.mouse.move((left + right) / 2, y)
    page.mouse.down()
    page.mouse.move(right, y)
    page.mouse.up()
    expect(page.locator("#to")).not_to_have_value("100")


def test_rows_are_exact_and_reached_by_keys_among_thousands_of_models(page, show):
    rows = [(0, f"cell[{number}]", "out", number) for number in range(3000)]
    show([*rows, ("9223372036.854775806", "cell[10]", "out", 2**63 - 1)])
    for key in ["PageDown", *["ArrowUp"] * 4, "n"]:
        page.press("#lanes", key)
    expect_chosen(page, "9223372036.854775806", "cell[10].out", "9223372036854775807")
    page.fill("#lane-filter", "[2999]")
    page.press("#lanes", "ArrowDown")
    expect_chosen(page, "0", "cell[2999].out", "2999")


def test_fields_and_bools_are_plotted_in_both_themes(page, show):
    values = ['{"open":true,"at":[1,5],"to":"x"}', '{"open":false,"at":[3,"NaN"]}', '{"at":[2,6]}']
    show([(10 * i, "door", "state", value) for i, value in enumerate(values)])
    expect(page.locator(".plot h3")).to_have_text(["door.state.open", "door.state.at[0]", "door.state.at[1]"])
    page.press("#lanes", "n")
    readings = ["false since time 10", "3 since time 10", "NaN since time 10"]
    expect(page.locator(".plot output")).to_have_text(readings)

    # The line of at[0] has the theme's first colour, and is higher at 3 than at 1.
    rises = """([red, green, blue]) => {
        const canvas = document.querySelectorAll(".plot canvas")[1];
        const heightAt = (share) => canvas.getContext("2d").getImageData(share * canvas.width, 0, 1, 130).data
            .findIndex((_, i, data) => data[i] === red && data[i + 1] === green && data[i + 2] === blue);
        return heightAt(0.8) > 0 && heightAt(0.4) > heightAt(0.8);
    }"""
    page.wait_for_function(rises, arg=[0x1F, 0x5F, 0xBF])
    page.emulate_media(color_scheme="dark")
    page.wait_for_function(rises, arg=[0x75, 0xAA, 0xFF])

    page.get_by_label("Remove the plot of door.state.at[1]").click()
    page.click("#add")
    expect(page.locator(".plot h3").first).to_have_text("door.state.at[1]")


def test_a_plots_reading_is_as_in_the_trace(page, show):
    show(
        [
            (0, "a", "out", '{"id":1,"x":1,"y":1}'),
            (1, "a", "out", '{"id":9007199254740993,"x":"-Infinity","y":"off 2"}'),
        ]
    )
    page.press("#lanes", "n")
    readings = [f"{value} since time 1" for value in ["9007199254740993", "-Infinity", "off 2"]]
    expect(page.locator(".plot output")).to_have_text(readings)


def test_a_sweeps_page_names_the_cells_that_it_leaves_out(page, show):
    show([(0, 10), (1, "#DIV/0!"), (2, MARKUP), (3, 20)], header=("replication", "done"))
    expect(page.locator("#omissions")).to_be_visible()
    expect(page.locator("#omissions")).to_contain_text('row 3 has "#DIV/0!", row 4 has "</script>')
    assert table(page, "#cases")[0][:2] == ["4", "15 (of 2)"]


def test_an_empty_trace_says_so(page, show):
    show([])
    expect(page.locator("#no-rows")).to_contain_text("The trace has no rows")
    expect(page.locator("#timeline")).to_be_hidden()


def test_a_sweep_has_intervals_from_the_tables(page, show):
    """Student's t for 2 degrees is 4.302653, and Wilson's bound for 3 of 3 is 3 / (3 + 1.959964²)."""
    rows = [
        (rule, load, replication, 10 * load + replication, "TRUE")
        for replication in range(3)
        for rule in ("fcfs", "lcfs")
        for load in (2, 1)
    ]
    show([*rows, ("fcfs", 4, 0, "", "")], header=("rule", "load", "replication", "wait", "won"))
    assert ["lcfs", "1", "3", "11", "8.51586 to 13.4841", "1", "0.438503 to 1"] in table(page, "#cases")
    expect(page.locator("#error")).to_contain_text("1 run failed")
    expect(page.locator("#omissions")).to_be_hidden()
    expect(page.locator("#legend")).to_have_text("rule● fcfs● lcfs")

    chart = page.get_by_role("img", name="wait against load")
    expect(chart.locator(".point")).to_have_count(4)
    low, high = (chart.locator(".point circle").nth(i).bounding_box() for i in (0, 1))
    assert low["x"] < high["x"]
    assert low["y"] > high["y"]
    page.get_by_label("Against", exact=True).select_option("rule")
    expect(page.get_by_role("img", name="wait against rule")).to_contain_text("lcfs")


def test_a_hypercube_agrees_with_the_summary_of_its_sweep(shell, page, show):
    """Its six cases fall on four points, so some come twice, and must not be pooled."""
    source = {"type": "generator", "params": {"period": {"exponential": 1}}}
    shell.save({"until": 50, "confidence": 0.8, "models": {"a": source}})
    design = {
        "samples": 6,
        "factors": dict.fromkeys(["a.start", "a.period.exponential"], {"from": 1, "to": 2, "step": 1}),
    }
    experiment = {
        "scenario": "s.yaml",
        "replications": 4,
        "latin_hypercube": design,
        "measures": ["transitions"],
    }
    (shell.folder / "e.json").write_text(json.dumps(experiment))
    shell.devsbus("sweep", "e.json", "--out=trace.csv", "--summary=summary.csv")
    show(None)

    summary = [*csv.DictReader(shell.read("summary.csv").splitlines())]
    expect(page.locator("#cases th").last).to_have_text("80% interval")
    intervals = [f"{float(case['low']):g} to {float(case['high']):g}" for case in summary]
    assert [row[-1] for row in table(page, "#cases")] == intervals


def test_statistics_are_whole_and_in_order_of_names(shell, page, show):
    """YAML would refuse both a key so long and the escapes that Python writes for the face."""
    histogram = {"low": 0, "high": 8, "below": 0, "bins": [1, 2], "above": 97}
    long = "m" * 2000
    models = {"m[10]": {"x": 12345678.9}, "m[9]": {"x": "😀"}, long: {"x": histogram}}
    (shell.folder / "r.json").write_text(json.dumps({"status": "finished", "end_time": 1, "models": models}))
    show([], "--report=r.json")
    cells = ["m[9]", "😀", "m[10]", "12345679", long, re.compile("8and 97 above$")]
    expect(page.locator("#statistics td")).to_have_text(cells)


def test_marks_that_touch_are_counted_together(page, show):
    page.add_init_script(
        "window.texts = []; CanvasRenderingContext2D.prototype.fillText = (t) => texts.push(t)"
    )
    show([*((time, "a", "out", "null") for time in range(500)), (5000, "a", "out", "null")])
    page.wait_for_function("() => texts.includes('500 rows')")


def test_going_to_a_time_passes_a_federate_that_ran_ahead(shell, page, show):
    lines = [
        f"{time}  {sender} -> bus  (y,{time})\n" for sender in "ab" for time in range(sender == "b", 80, 2)
    ]
    (shell.folder / "bus.log").write_text("".join(lines))
    show([], "--bus-log=bus.log")
    page.fill("#message-time", "5")
    page.press("#message-time", "Enter")
    expect(page.locator("#messages .kind").first).to_have_text("(y,5)")


def test_a_narrow_interval_keeps_its_ends_apart(page, show):
    """The mean is 100000.02, and the half width 4.302653 * 0.01 / sqrt(3) = 0.0248."""
    show([(1, i, f"100000.0{i + 1}") for i in range(3)], header=("load", "replication", "cost"))
    assert table(page, "#cases") == [["1", "3", "100000.02", "99999.995 to 100000.045"]]


def test_a_sample_of_a_large_grid_has_every_level(page, show):
    rows = [(load, rule, 0, 1) for load in range(2501) for rule in "ab"]
    show(rows, header=("load", "rule", "replication", "wait"))
    page.get_by_label("Colour by").select_option("Nothing")
    page.get_by_label("rule", exact=True).select_option("Any")
    titles = page.locator(".point title").all_text_contents()
    assert sum("rule = b" in title for title in titles) == pytest.approx(1250, abs=20)

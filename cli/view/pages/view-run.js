// Puts a run's page together.
"use strict";

function showFacts(run, trace, report) {
  const text = (key) => (report.get(key)?.startsWith('"') ? JSON.parse(report.get(key)) : report.get(key));
  const count = (key) => Number(text(key)) > 0 && formatCount(Number(text(key)));
  const unit = run.unit ? ` ${run.unit}` : "";
  const facts = [
    ["End time", report.has("end_time") && text("end_time") + unit],
    ["Shown", (run.trace.leftOut > 0 || !report.size) && `${run.start} to ${run.end}${unit}`],
    [
      "Rows",
      formatCount(trace.count) +
        (run.trace.leftOut ? ` of ${formatCount(trace.count + run.trace.leftOut)}` : "")
    ],
    ["Models that sent", formatCount(new Set(trace.channels.map((channel) => channel.source)).size)],
    ["Transitions", count("transitions")],
    ["Round trips", count("round_trips")],
    ["Wall time", report.has("seconds") && `${Number(Number(text("seconds")).toPrecision(3))} s`],
    ["Seed", text("seed")],
    ["Replication", count("replication")],
  ];

  const known =
    ["name", "status", "error", "end_time", "transitions", "round_trips", "seconds", "seed", "replication"];
  for (const key of report.keys()) {
    const label = key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
    if (!known.includes(key)) facts.push([label, shorten(text(key).replace(/^\{|\}$|"/g, ""), 120)]);
  }
  showHeading(text("name") ?? run.file, facts, text("error"));

  const status = byId("status");
  status.textContent = text("status") ?? "";
  status.hidden = !report.size;
  status.classList.toggle("good", text("status") === "finished");
}

function showSection(id, isShown) {
  byId(id).hidden = document.querySelector(`nav a[href="#${id}"]`).hidden = !isShown;
  return isShown;
}

function showTrace(run, trace) {
  const view = new Viewport(trace, Number(run.start), Number(run.end), run.unit);
  const parts = [new Timeline(view), new Plots(view, run.trace.signals)];
  inspectRows(view);
  steerByControls(view);
  byId("lane-filter"
  ).addEventListener("input", ({target}) => parts.forEach((part) => part.filter(target.value)));
  new ResizeObserver(() => view.changed()).observe(byId("lanes"));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => view.changed());
}

function showRun() {
  const run = JSON.parse(byId("run-data").textContent);
  const trace = new Lines(byId("trace-data").textContent, run.trace);
  const report = new Map(run.facts);
  showFacts(run, trace, report);

  if (showSection("timeline", trace.count > 0)) showTrace(run, trace);
  byId("no-rows").hidden = trace.count > 0;
  byId("no-rows").textContent = run.trace.leftOut ? "No row is in this stretch of time."
                                                  : "The trace has no rows: no model sent anything.";

  byId("models-left-out").hidden = !run.modelsLeftOut;
  byId("models-left-out").textContent =
    `The report has ${counted(run.modelsLeftOut ?? 0, "more model")}, for which the page has no room.`;

  const isFinished = report.get("status") === '"finished"';
  if (showSection("statistics", Boolean(run.statistics)))
    showStatistics(
      run.statistics, isFinished ? "No model reported any." : "A run that did not finish has none."
    );
  if (showSection("exchange", Boolean(run.log)))
    new Sequence(new Lines(byId("log-data").textContent, run.log));
}

showRun();

// The chosen row in full, and its neighbours in the trace.
"use strict";

const ROWS_SHOWN = 15;

function showRows(view) {
  const {trace} = view;
  const {source, name} = trace.channel(view.row);
  const details = [
    ["Row", `${formatCount(view.row + 1)} of ${formatCount(trace.count)}`],
    ["Time", trace.timeText(view.row)],
    ["Port", `${source}.${name}`],
    ["Value", shorten(trace.valueText(view.row), 20000)],
  ];
  byId("chosen").replaceChildren(
    ...details.flatMap(
      ([label, text]) => [html("dt", {}, label), html("dd", label === "Value" ? {class: "mono"} : {}, text)]
    ),
  );

  const first = clamp(view.row - (ROWS_SHOWN >> 1), 0, trace.count - ROWS_SHOWN);
  const rows = Array.from({length: Math.min(ROWS_SHOWN, trace.count)}, (_, i) => first + i);
  const table = longTable(["Time", "Port", "Value"], rows, (row) => {
    const channel = trace.channel(row);
    const cells =
      [trace.timeText(row), `${channel.source}.${channel.name}`, shorten(trace.valueText(row), 300)];
    return cells.map((text) => html("span", {title: text}, text));
  });
  table.querySelectorAll("tbody tr").forEach((line, i) => {
    if (rows[i] === view.row) line.setAttribute("aria-current", "true");
    line.addEventListener("click", () => view.choose(rows[i]));
  });
  byId("rows").replaceChildren(table);
}

function inspectRows(view) {
  let shown;
  byId("previous-row").addEventListener("click", () => view.choose(view.row - 1));
  byId("next-row").addEventListener("click", () => view.choose(view.row + 1));
  view.listeners.push(() => {
    if (shown !== view.row) showRows(view);
    shown = view.row;
  });
}

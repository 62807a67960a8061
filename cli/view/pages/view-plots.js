// Numbers and bools over time. A value holds until the next, so lines are steps.
"use strict";

const PLOT_HEIGHT = 104;
const FIRST_PLOTS = 3;
const MOST_OFFERED = 1000;

function signalsOf(trace, index) {
  const signals = index.map(([number, field, element, isBool]) => {
    const channel = trace.channels[number];
    const name = `${channel.source}.${channel.name}${field === null ? "" : `.${field}`}${
      element < 0 ? "" : `[${element}]`}`;
    return {channel, field, element, isBool, name};
  });
  return signals.sort(
    (a, b) => compareNames(a.channel.source, b.channel.source) || compareNames(a.channel.name, b.channel.name)
  );
}

function partOf(value, {field, element}) {
  const isRecord = typeof value === "object" && value !== null && !Array.isArray(value);
  const part = field === null ? value : isRecord ? value[field] : undefined;
  return element < 0 ? part : Array.isArray(part) ? part[element] : undefined;
}

// NaN is a gap in the line, for text and for what is not finite. Undefined is a row that says nothing of this signal.
function numberIn(value, signal) {
  const part = partOf(value, signal);
  if (typeof part === "number" || typeof part === "boolean") return Number(part);
  return typeof part === "string" ? NaN : undefined;
}

// As the trace has it, since an integer may have more digits than a double.
function formatterIn(json, signal) {
  const quoted = json.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) => (token[0] === '"' ? token : `"${token}"`));
  return shorten(String(partOf(JSON.parse(quoted), signal)), 60);
}

// Gives each signal its rows and values. A port's rows are parsed once for all of them.
function loadSignals(trace, signals) {
  for (const group of groupBy(signals.filter((signal) => !signal.values), (signal) => signal.channel)) {
    const {rows} = group[0].channel;
    const found = group.map(
      () => ({count: 0, rows: new Uint32Array(rows.length), values: new Float64Array(rows.length)})
    );
    for (const row of rows) {
      const value = JSON.parse(trace.json(row));
      for (let i = 0; i < group.length; i++) {
        const number = numberIn(value, group[i]);
        if (number === undefined) continue;
        found[i].rows[found[i].count] = row;
        found[i].values[found[i].count++] = number;
      }
    }
    group.forEach((signal, i) => {
      signal.rows = found[i].rows.subarray(0, found[i].count);
      signal.values = found[i].values.subarray(0, found[i].count);
    });
  }
}

class Plot {
  constructor(view, signal, remove) {
    Object.assign(this, {view, signal});
    this.canvas = html(
      "canvas",
      {tabindex: 0, role: "application", "aria-label": `Plot of ${signal.name}`, "aria-describedby": "keys"}
    );
    this.reading = html("output", {class: "faint", "aria-live": "off"});
    const button = html("button", {"aria-label": `Remove the plot of ${signal.name}`}, "✕");
    const caption = html("figcaption", {}, html("h3", {}, signal.name), this.reading, button);
    this.element = html("figure", {class: "plot"}, caption, this.canvas);
    button.addEventListener("click", () => remove(this));
    steerByPointer(view, this.canvas, () => signal.rows);
    steerByKeys(view, this.canvas, () => signal.rows);
  }

  // For each pixel that has rows: its least, greatest and last value. The first may be the value that holds
  // from before.
  columns() {
    const {view} = this;
    const {rows, values} = this.signal;
    const {trace} = view;
    const columns = [];
    let place = trace.placeOf(rows, view.from);
    const held = values[place - 1];
    if (place > 0) columns.push({x: view.left, low: held, high: held, last: held, isHeld: true});

    while (place < rows.length && trace.times[rows[place]] <= view.to) {
      const x = Math.round(view.xOf(trace.times[rows[place]]));
      const end = trace.placeOf(rows, view.timeAt(x + 0.5), place + 1);
      let [low, high] = [Infinity, -Infinity];
      for (; place < end; place++) {
        if (values[place] < low) low = values[place];
        if (values[place] > high) high = values[place];
      }
      columns.push({x, low, high, last: values[end - 1]});
    }
    return columns;
  }

  draw() {
    const {view, signal} = this;
    const painter = new Painter(this.canvas, view, PLOT_HEIGHT + AXIS_HEIGHT);
    const columns = this.columns();
    const drawn = columns.filter(({low, high}) => low <= high);
    const [low, high] = signal.isBool
      ? padded(0, 1, 0.2)
      : padded(
          Math.min(...drawn.map((column) => column.low)), Math.max(...drawn.map((column) => column.high))
        );
    const yOf = linear(low, high, PLOT_HEIGHT, 6);
    const ticks =
      signal.isBool ? [{value: 0, label: "false"}, {value: 1, label: "true"}] : ticksBetween(low, high, 6);

    painter.grid(PLOT_HEIGHT);
    for (const {value, label} of ticks) {
      painter.box("rule", view.left, Math.round(yOf(value)), view.right - view.left, 1);
      painter.text(label, view.left - 10, yOf(value), {align: "right"});
    }
    this.drawLine(painter, columns, yOf);
    if (!drawn.length) painter.text("No number in this stretch of time", view.left + 10, PLOT_HEIGHT / 2);
    painter.timeAxis(PLOT_HEIGHT);
    painter.cursor(PLOT_HEIGHT);

    const place = firstPlace(signal.rows, (row) => row > view.row) - 1;
    const row = signal.rows[place];
    this.reading.textContent =
      place < 0 ? "" : `${formatterIn(view.trace.json(row), signal)} since time ${view.trace.timeText(row)}`;
  }

  drawLine(painter, columns, yOf) {
    const {pen} = painter;
    const {right} = this.view;
    const pixel = (value) => Math.round(yOf(value));
    const hasDots = columns.length < this.view.width / 12;
    painter.use(this.signal.channel.colour);
    columns.forEach(({x, low, high, last, isHeld}, i) => {
      if (!(low <= high)) return;
      const before = columns[i - 1]?.last ?? NaN;
      const [top, bottom] =
        Number.isNaN(before) ? [high, low] : [Math.max(high, before), Math.min(low, before)];
      pen.fillRect(x, pixel(top) - 1, 2, pixel(bottom) - pixel(top) + 2);
      pen.fillRect(x, pixel(last) - 1, (columns[i + 1]?.x ?? right) - x, 2);
      if (!hasDots || isHeld) return;
      pen.beginPath();
      pen.arc(x + 1, pixel(last), 3, 0, 2 * Math.PI);
      pen.fill();
    });
  }
}

class Plots {
  constructor(view, index) {
    Object.assign(this, {view, signals: signalsOf(view.trace, index), plots: [], wanted: ""});
    byId("plot-bar").hidden = this.signals.length === 0;
    byId("add").addEventListener("click", () => this.add([this.offered[byId("add-plot").selectedIndex]]));
    view.listeners.push(() => this.plots.forEach((plot) => plot.draw()));

    // A port that sent once makes a dull plot.
    const isDull = (signal) => signal.channel.rows.length < 2;
    this.add([...this.signals].sort((a, b) => isDull(a) - isDull(b)).slice(0, FIRST_PLOTS));
  }

  filter(text) {
    this.wanted = text.trim().toLowerCase();
    const isOffered = (signal) =>
      signal.name.toLowerCase().includes(this.wanted) && !this.plots.some((plot) => plot.signal === signal);
    const all = this.signals.filter(isOffered);
    this.offered = all.slice(0, MOST_OFFERED);
    const options = this.offered.map((signal) => html("option", {}, shorten(signal.name, 80)));
    if (all.length > MOST_OFFERED)
      options.push(html("option", {disabled: ""}, "Filter the models to find others"));
    byId("add-plot").replaceChildren(...options);
    byId("add-plot").disabled = byId("add").disabled = all.length === 0;
  }

  add(signals) {
    loadSignals(this.view.trace, signals);
    const added = signals.map((signal) => new Plot(this.view, signal, (plot) => this.remove(plot)));
    this.plots.push(...added);
    byId("plots").prepend(...added.map((plot) => plot.element));
    this.filter(this.wanted);
    this.view.changed();
  }

  remove(plot) {
    plot.element.remove();
    this.plots = this.plots.filter((other) => other !== plot);
    this.filter(this.wanted);
    byId("add-plot").focus();
  }
}

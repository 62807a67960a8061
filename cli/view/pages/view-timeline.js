// A lane for each port of each model, with a mark for each output. Drawing costs a search for each pixel,
// however many rows there are.
"use strict";

const LANE_HEIGHT = 26;
const MOST_LANES = 14;
const AXIS_HEIGHT = 26;

class Timeline {
  constructor(view) {
    this.view = view;
    this.element = byId("lanes");
    this.canvas = this.element.querySelector("canvas");
    this.scroller = new Scroller(this.element, LANE_HEIGHT, MOST_LANES);
    this.all = [...view.trace.channels];
    this.all.sort((a, b) => compareNames(a.source, b.source) || compareNames(a.name, b.name));
    groupBy(this.all, (lane) => lane.source).forEach((lanes, model) => {
      for (const lane of lanes) lane.colour = `series-${model % SERIES_COLOURS}`;
    });
    this.filter("");

    this.element.addEventListener("scroll", () => view.changed());
    steerByPointer(
      view, this.canvas, (y) => this.lanes[this.scroller.first + Math.floor(y / LANE_HEIGHT)]?.rows
    );
    steerByKeys(view, this.element, () => view.trace.channel(view.row).rows, {
      arrowup: () => this.move(-1),
      arrowdown: () => this.move(1),
      pageup: () => this.move(-MOST_LANES),
      pagedown: () => this.move(MOST_LANES),
    });
    view.listeners.push(() => this.draw());
  }

  filter(text) {
    const wanted = text.trim().toLowerCase();
    this.lanes = this.all.filter((lane) => `${lane.source}.${lane.name}`.toLowerCase().includes(wanted));
    this.scroller.setCount(this.lanes.length);
    this.view.changed();
  }

  get chosenLane() {
    return this.lanes.indexOf(this.view.trace.channel(this.view.row));
  }

  move(by) {
    const {view} = this;
    const lane = this.lanes[clamp(this.chosenLane + by, 0, this.lanes.length - 1)];
    if (lane)
      view.choose(view.trace.nearest(lane.rows, clamp(view.trace.times[view.row], view.from, view.to)));
  }

  draw() {
    const {view, scroller} = this;
    const chosen = this.chosenLane;
    if (chosen >= 0 && this.drawnRow !== undefined && this.drawnRow !== view.row) scroller.reveal(chosen);
    this.drawnRow = view.row;
    view.setWidth(this.element.clientWidth);

    const painter = new Painter(this.canvas, view, scroller.height);
    const first = scroller.first;
    const lanes = this.lanes.slice(first, first + scroller.rows);
    if (chosen >= 0) painter.box("wash", 0, (chosen - first) * LANE_HEIGHT, view.width, LANE_HEIGHT);
    painter.grid(scroller.height);
    lanes.forEach((lane, i) => {
      this.drawLabel(painter, lane, i * LANE_HEIGHT, lanes[i - 1]?.source !== lane.source);
      this.drawMarks(painter, lane, i * LANE_HEIGHT);
    });
    byId("lane-range").textContent = scroller.last
      ? `Ports ${formatCount(first + 1)} to ${formatCount(first + lanes.length)} of ${
          formatCount(this.lanes.length)}`
      : "";
    if (lanes.length) painter.cursor(scroller.height);
    else painter.text("No model or port matches.", 4, LANE_HEIGHT / 2);
    new Painter(byId("time-axis"), view, AXIS_HEIGHT).timeAxis(0);
  }

  drawLabel(painter, lane, top, startsModel) {
    const {left, width} = this.view;
    const middle = top + LANE_HEIGHT / 2;
    const portWidth = painter.text(lane.name, left - 10, middle, {align: "right", room: left * 0.4});
    if (!startsModel) return;
    painter.text(
      lane.source, 4, middle, {colour: "ink", weight: 600, room: left - portWidth - 22, keepsEnd: true}
    );
    if (top > 0) painter.box("rule", 0, top, width, 1);
  }

  // A mark is taller for more rows in its pixel, and has its value beside it where there is room. Marks
  // that touch look like one, so they are counted together.
  drawMarks(painter, {rows, colour}, top) {
    const {view} = this;
    const {trace} = view;
    const xAt = (place) => (place < rows.length ? Math.round(view.xOf(trace.times[rows[place]])) : Infinity);
    let first = trace.placeOf(rows, view.from);
    for (let place = first, x; (x = xAt(place)) <= view.right;) {
      const next = trace.placeOf(rows, view.timeAt(x + 0.5), place + 1);
      const height = Math.min(10 + 1.2 * Math.log2(next - place), LANE_HEIGHT - 5);
      const gap = Math.min(xAt(next), view.right) - x;
      painter.box(colour, x, top + (LANE_HEIGHT - height) / 2, 2, height);
      if (gap > 40) {
        const label = next - first > 1 ? counted(next - first, "row") : trace.valueText(rows[place]).slice(0, 200);
        if (gap > Math.min(7 * label.length + 12, 110))
          painter.text(label, x + 6, top + LANE_HEIGHT / 2, {room: gap - 10});
      }
      if (gap > 2) first = next;
      place = next;
    }
  }
}

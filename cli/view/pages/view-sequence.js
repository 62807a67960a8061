// The bus log as a sequence diagram: a lifeline for each participant, and an arrow for each message, after
// its stamp.
"use strict";

const MESSAGE_HEIGHT = 30;
const MOST_MESSAGES = 18;
const MOST_FIXED_PARTICIPANTS = 7;
const KINDS = new Map([["*", "grant"], ["x", "x"], ["y", "y"], ["done", "done"]]);

// The bus goes in the middle. The hierarchical engine has its root first, then coordinators, then simulators.
function arrangeParticipants(names) {
  const level = (name) => ["R:", "C:", "S:"].indexOf(name.slice(0, 2));
  const others =
    names.filter((name) => name !== "bus").sort((a, b) => level(a) - level(b) || compareNames(a, b));
  if (others.length < names.length) others.splice(Math.ceil(others.length / 2), 0, "bus");
  return others;
}

const participantsOf = (channels) => [...new Set(channels.flatMap(({source, name}) => [source, name]))];

class Sequence {
  constructor(log) {
    this.log = log;
    this.element = byId("messages");
    this.participants = arrangeParticipants(participantsOf(log.channels));

    // With many participants, only those of the visible messages are drawn, and their names are slanted.
    this.isCrowded = this.participants.length > MOST_FIXED_PARTICIPANTS;
    this.scroller = new Scroller(this.element, MESSAGE_HEIGHT, MOST_MESSAGES, this.isCrowded ? 100 : 40);
    if (log.count && !this.participants.includes("bus")) {
      byId("exchange-title").textContent = "Messages of the hierarchical engine";
      byId("epsilons").hidden = true;
    }

    const options = ["All participants", ...this.participants].map((name) => html("option", {}, name));
    const choice = fill(byId("participant"), {}, options);
    choice.addEventListener("change", () => this.select(this.participants[choice.selectedIndex - 1]));
    byId("message-time"
    ).addEventListener("change", ({target}) => this.goTo(Number(target.value.replace(",", "."))));
    this.element.addEventListener("scroll", () => this.draw());
    window.addEventListener("resize", () => this.draw());
    this.select();
  }

  select(participant) {
    const {log} = this;
    const isWanted =
      log.channels.map(({source, name}) => participant === undefined || [source, name].includes(participant));
    this.rows = new Uint32Array(log.count).map((_, row) => row).filter((row) => isWanted[log.channelOf[row]]);
    this.scroller.setCount(this.rows.length);
    this.draw();
  }

  // Federates run ahead of each other, so a log is not in order of time. This finds the least time that is not
  // before the one asked for.
  goTo(time) {
    if (Number.isNaN(time)) return;
    let [place, least] = [this.rows.length, Infinity];
    this.rows.forEach((row, i) => {
      const found = this.log.times[row];
      if (found >= time && found < least) [place, least] = [i, found];
    });
    this.scroller.first = place;
    this.draw();
  }

  draw() {
    const {log, scroller} = this;
    const first = scroller.first;
    const rows = [...this.rows.subarray(first, first + scroller.rows)];
    const participants = this.isCrowded
      ? arrangeParticipants(participantsOf(rows.map((row) => log.channel(row))))
      : this.participants;

    const margin = 190;
    const available = this.element.clientWidth - margin - 190;
    const spacing = clamp(available / (participants.length - 1), this.isCrowded ? 36 : 150, 440);
    const xOf = (participant) => margin + 60 + participants.indexOf(participant) * spacing;
    const width = Math.max(this.element.clientWidth, xOf(participants.at(-1)) + 128);
    const picture = fill(this.element.querySelector("svg"), {width, height: scroller.height}, []);
    picture.replaceChildren(
      svg("text", {x: 4, y: scroller.headHeight - 20}, "Stamp"),
      ...participants.map((participant) => this.lifeline(participant, xOf(participant))),
      ...rows.map(
        (row, i) => this.message(row, rows[i - 1], scroller.headHeight + i * MESSAGE_HEIGHT, xOf, width)
      ),
    );
    byId("message-range").textContent = rows.length
      ? `${formatCount(first + 1)} to ${formatCount(first + rows.length)} of ${
          counted(this.rows.length, "message")}`
      : "No messages. A run in one process has them only with --engine hierarchical.";
  }

  lifeline(participant, x) {
    const top = this.scroller.headHeight - 10;
    const name = participant.length > 19 ? `…${participant.slice(-18)}` : participant;
    const head = this.isCrowded
      ? [svg("text", {class: "title", transform: `translate(${x} ${top - 4}) rotate(-35)`}, name)]
      : [
          svg("rect", {class: "participant", x: x - 70, y: 2, width: 140, height: 28, rx: 6}),
          svg("text", {class: "title", x, y: 20, "text-anchor": "middle"}, name),
        ];
    const line = svg("line", {class: "lifeline", x1: x, x2: x, y1: top, y2: this.scroller.height});
    return svg("g", {}, svg("title", {}, participant), line, head);
  }

  message(row, previous, top, xOf, width) {
    const {log} = this;
    const [detail, stamp, message] = JSON.parse(log.json(row));
    const {source: sender, name: receiver} = log.channel(row);
    const [from, to, y] = [xOf(sender), xOf(receiver), top + MESSAGE_HEIGHT - 7];
    const back = to > from ? -8 : 8;
    const isNewTime = previous === undefined || log.timeText(previous) !== log.timeText(row);
    const [time, ...epsilons] = stamp.replace("ε1", "ε₁").replace("ε2", "ε₂").split("+");
    const room = Math.max(12, Math.floor(Math.abs(to - from) / 6.6) - message.length - 3);

    return svg(
      "g",
      {class: `message kind-${KINDS.get(message.slice(1).split(",")[0]) ?? "other"}`},
      svg("title", {}, `${stamp}  ${sender} → ${receiver}  ${message}  ${shorten(detail, 2000)}`),
      isNewTime ? svg("line", {class: "rule", x1: 0, x2: width, y1: top + 0.5, y2: top + 0.5, opacity: 0.6})
                : [],
      svg(
        "text",
        {class: "stamp", x: 4, y: y - 3},
        svg("tspan", isNewTime ? {class: "title"} : {}, time),
        epsilons.map((epsilon) => ` + ${epsilon}`).join(""),
      ),
      svg("path", {d: `M${from} ${y}H${to + back}`}),
      svg("path", {d: `M${to + back / 8} ${y}l${back} -3v6z`}),
      svg(
        "text",
        {class: "said", x: (from + to) / 2, y: y - 6, "text-anchor": "middle"},
        svg("tspan", {class: "kind"}, message),
        detail && ` ${shorten(detail, room)}`,
      ),
    );
  }
}

// A trace or a bus log: lines of "TIME CHANNEL JSON". Only times and channels are read at the start, and the
// text stays, so that what is shown of a line is exact. A channel's `source` and `name` are a model and its
// port in a trace, and a sender and its receiver in a bus log.
"use strict";

class Lines {
  constructor(text, {count, channels}) {
    this.text = text;
    this.count = count;
    this.starts = new Uint32Array(count + 1);
    this.times = new Float64Array(count);
    this.channelOf = new Uint32Array(count);

    const sizes = new Uint32Array(channels.length);
    for (let row = 0, at = 0; row < count; row++) {
      const timeEnd = text.indexOf(" ", at);
      this.times[row] = Number(text.slice(at, timeEnd));
      let channel = 0;
      for (at = timeEnd + 1; text.charCodeAt(at) !== 32; at++)
        channel = 10 * channel + text.charCodeAt(at) - 48;
      this.channelOf[row] = channel;
      sizes[channel]++;
      at = this.starts[row + 1] = text.indexOf("\n", at) + 1;
    }

    this.channels = channels.map(([source, name], i) => ({source, name, rows: new Uint32Array(sizes[i])}));
    for (let row = count - 1; row >= 0; row--) {
      const channel = this.channelOf[row];
      this.channels[channel].rows[--sizes[channel]] = row;
    }
  }

  channel(row) {
    return this.channels[this.channelOf[row]];
  }

  timeText(row) {
    return this.text.slice(this.starts[row], this.text.indexOf(" ", this.starts[row]));
  }

  json(row) {
    const channelStart = this.text.indexOf(" ", this.starts[row]) + 1;
    return this.text.slice(this.text.indexOf(" ", channelStart) + 1, this.starts[row + 1] - 1);
  }

  // The same for people. The page holds each "<" as an escape.
  valueText(row) {
    return this.json(row).replace(/\\(u003c|.)/g, (escape, code) => (code === "u003c" ? "<" : escape));
  }

  // The place in `rows` of the first that is not before the time.
  placeOf(rows, time, from = 0) {
    return firstPlace(rows, (row) => this.times[row] >= time, from);
  }

  nearest(rows, time) {
    const place = this.placeOf(rows, time);
    const [before, after] = [rows[place - 1], rows[place]];
    if (before === undefined || after === undefined) return before ?? after;
    return time - this.times[before] < this.times[after] - time ? before : after;
  }
}

// Of the first item that passes a test which all later ones pass too.
function firstPlace(items, passes, from = 0) {
  let [low, high] = [from, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

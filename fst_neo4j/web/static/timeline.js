// The timeline: a lane for each owner, in the order that they begin, over the chosen period.
import { layers } from "./colours.js";
import { clamp, extent, grouped, surface } from "./dom.js";
import { timeMarks } from "./scales.js";
import { withTooltip } from "./tooltip.js";

const [TOP, AXIS, RIGHT, NAMES] = [14, 28, 24, 140];
const NAMED_LANE = 12;

export class TimelineView {
  #canvas = document.querySelector("#timeline canvas");
  #boxes = [];
  #answer;

  constructor() {
    withTooltip(this.#canvas, (x, y) => {
      const near = ([, left, top, width, height]) =>
        x > left - 3 && x < left + width + 3 && y > top - 2 && y < top + height + 2;
      return [this.#answer, this.#boxes.findLast(near)?.[0]];
    });
  }

  lacks(answer) {
    if (answer.span) return null;
    return "This answer has no times.\nSelect one from ?s ?p ?o ?place ?time.";
  }

  draw(answer, rows, palette, period) {
    const view = surface(this.#canvas);
    const { pen, width, height, theme } = view;
    const timed = rows.filter((row) => row.timed);
    const lanes = [...grouped(timed, (row) => row.owner)]
      .map(([owner, members]) => ({
        owner,
        first: extent(members.map((it) => Math.max(it.start, answer.span[0])))[0],
      }))
      .sort((a, b) => a.first - b.first);
    const pitch = Math.min((height - TOP - AXIS) / lanes.length, 44);
    const left = pitch >= NAMED_LANE ? NAMES : RIGHT;

    // The padding leaves room to show that an open end runs on.
    const [from, until] = period.map((time) => clamp(time, ...answer.span));
    const padding = (until - from) * 0.03 || (answer.ticks ? 1 : 864e5);
    const [low, high] = [from - padding, until + padding];
    const xOf = (time) => left + clamp((time - low) / (high - low), 0, 1) * (width - left - RIGHT);
    this.#drawAxis(view, timeMarks(low, high, (width - left) / 120, answer.ticks), xOf);

    const middles = new Map(lanes.map(({ owner }, i) => [owner, TOP + (i + 0.5) * pitch]));
    Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
    for (const [owner, y] of pitch >= NAMED_LANE ? middles : []) {
      pen.fillStyle = theme("grid");
      pen.fillRect(left, Math.round(y), width - left - RIGHT, 1);
      pen.fillStyle = theme("ink");
      const name = owner?.label ?? owner?.text ?? "";
      pen.fillText(name.length > 21 ? `${name.slice(0, 20)}…` : name, left - 10, y);
    }

    const thickness = clamp(pitch * 0.6, 2, 18);
    [this.#answer, this.#boxes] = [answer, []];
    for (const [colour, members] of layers(timed, palette)) {
      pen.fillStyle = colour;
      for (const row of members) {
        const length = Math.max(xOf(row.end) - xOf(row.start), 2.5);
        const box = [xOf(row.start), middles.get(row.owner) - thickness / 2, length, thickness];
        pen.fillRect(...box);
        this.#boxes.push([row, ...box]);
      }
    }
  }

  #drawAxis({ pen, height, theme }, marks, xOf) {
    pen.textAlign = "center";
    for (const [time, label] of marks) {
      pen.fillStyle = theme("grid");
      pen.fillRect(Math.round(xOf(time)), 0, 1, height - AXIS + 4);
      pen.fillStyle = theme("faint");
      pen.fillText(label, xOf(time), height - 10);
    }
  }
}

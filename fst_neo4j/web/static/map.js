// The map: each row's places, and tracks that join the points of one owner in the order of time.
import { Basemap } from "./basemap.js";
import { Camera } from "./camera.js";
import { isScale, layers } from "./colours.js";
import { byId, clamp, extent, grouped, surface } from "./dom.js";
import { projected, trace } from "./projection.js";
import { withTooltip } from "./tooltip.js";

const MARGIN = 48;
const DENSE = 8000;
const REACH = 9;

export class MapView {
  /** The address of tiles, if the server has one. */
  tiles = null;
  #canvas = document.querySelector("#map canvas");
  #basemaps = new Map();
  #figures = new Map();
  #previous = new Map();
  #corners = [];
  #shown = [];
  #answer;
  #changed;

  constructor(changed) {
    this.#changed = changed;
    this.camera = new Camera(this.#canvas, changed);
    byId("zoom-in").onclick = () => this.camera.zoom(1.5);
    byId("zoom-out").onclick = () => this.camera.zoom(1 / 1.5);
    byId("fit").onclick = () => this.camera.refit();
    byId("tracks").onchange = changed;
    withTooltip(this.#canvas, (x, y) => [this.#answer, this.#rowAt(x, y)]);
  }

  lacks(answer) {
    if (answer.crs) return null;
    return "This answer has no places.\nSelect one from ?s ?p ?o ?place, or from PLACE(?s).";
  }

  forgetOutlines() {
    this.#basemaps.clear();
  }

  draw(answer, rows, palette) {
    const { crs } = answer;
    if (!this.#basemaps.has(crs))
      this.#basemaps.set(crs, new Basemap(crs, this.tiles, this.#changed));
    const basemap = this.#basemaps.get(crs);
    if (answer !== this.#answer) this.#project(answer, basemap.projection);
    const view = surface(this.#canvas);
    const { pen } = view;
    const isOnePoint = String(this.#corners[0]) === String(this.#corners[1]);
    this.camera.frame(this.#corners, MARGIN, isOnePoint ? 40 : 1e6);
    basemap.draw(view, this.camera);
    this.#canvas.ariaBusy = basemap.isBusy;

    this.#shown = rows.filter((row) => row.places.length);
    const painted = layers(this.#shown, palette);
    const tracked = byId("tracks").checked && this.#previous.size ? new Set(this.#shown) : null;
    const radius = clamp(110 / Math.sqrt(this.#shown.length), 1.3, 6) * (tracked ? 0.7 : 1);
    // Among so many tracks, dots and round ends would not show, and they double the time.
    const isDense = tracked && this.#shown.length > DENSE;
    const isLoose = (row) => !tracked.has(this.#previous.get(row));
    Object.assign(pen, { lineJoin: "round", lineCap: isDense ? "butt" : "round" });
    for (const [colour, members] of painted) this.#drawShapes(pen, colour, members);
    for (const [colour, members] of painted) {
      pen.fillStyle = pen.strokeStyle = colour;
      // On a scale, size repeats what colour says.
      const weight = isScale(palette) ? 0.7 + (0.9 * members[0].shade) / palette.length : 1;
      if (tracked)
        this.#drawTracks(pen, members, tracked, isDense ? 1 : clamp(radius, 1.1, 2) * weight);
      this.#drawPoints(
        view,
        isDense ? members.filter(isLoose) : members,
        radius * Math.sqrt(weight),
      );
    }
    if (this.#shown.length <= 30) this.#drawLabels(view, radius);
  }

  #project(answer, projection) {
    this.#answer = answer;
    const placed = answer.rows.filter((row) => row.places.length);
    const shapes = (row) => ({
      type: "GeometryCollection",
      geometries: row.places.map((it) => it.shape),
    });
    this.#figures = new Map(placed.map((row) => [row, projected(shapes(row), projection)]));
    const points = [...this.#figures.values()].flatMap((it) =>
      [it.points, ...it.lines, ...it.rings].flat(),
    );
    const [xs, ys] = [0, 1].map((i) => extent(points.map((point) => point[i])));
    this.#corners = [0, 1].map((i) => [xs[i], ys[i]]);

    this.#previous.clear();
    const fixes = placed.filter((row) => row.timed && row.owner && this.#pointOf(row));
    for (const track of grouped(fixes, (row) => row.owner).values()) {
      track.sort((a, b) => a.start - b.start);
      track.slice(1).forEach((row, i) => {
        const leap = Math.abs(this.#pointOf(row)[0] - this.#pointOf(track[i])[0]);
        const follows = track[i].end <= row.start;
        if (follows && (answer.crs === "planar" || leap < 180)) this.#previous.set(row, track[i]);
      });
    }
    byId("tracks").parentElement.hidden = !this.#previous.size;
  }

  #pointOf = (row) => this.#figures.get(row).points[0];
  #onScreen = ([x, y]) => [this.camera.screenX(x), this.camera.screenY(y)];

  #drawShapes(pen, colour, rows) {
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 1.5 });
    const drawn = new Set();
    for (const row of rows) {
      const { rings, lines } = this.#figures.get(row);
      if (!rings.length && !lines.length) continue;
      // Rows often share a shape, and its veil must not thicken with their number.
      if (row.places.every((place) => drawn.has(place))) continue;
      for (const place of row.places) drawn.add(place);
      pen.beginPath();
      trace(pen, this.camera, rings);
      pen.globalAlpha = 0.18;
      pen.fill("evenodd");
      pen.globalAlpha = 1;
      trace(pen, this.camera, lines);
      pen.stroke();
    }
  }

  // Many short paths are drawn much faster than one that crosses itself thousands of times.
  #drawTracks(pen, rows, shown, width) {
    pen.lineWidth = width;
    for (const row of rows) {
      const previous = this.#previous.get(row);
      if (!shown.has(previous)) continue;
      pen.beginPath();
      pen.moveTo(...this.#onScreen(this.#pointOf(previous)));
      pen.lineTo(...this.#onScreen(this.#pointOf(row)));
      pen.stroke();
    }
  }

  #drawPoints({ pen, width, height, theme }, rows, radius) {
    Object.assign(pen, { strokeStyle: theme("paper"), lineWidth: 1 });
    for (const row of rows) {
      for (const point of this.#figures.get(row).points) {
        const [x, y] = this.#onScreen(point);
        if (x < -radius || y < -radius || x > width + radius || y > height + radius) continue;
        if (radius < 1.5) {
          pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
          continue;
        }
        pen.beginPath();
        pen.arc(x, y, radius, 0, 2 * Math.PI);
        pen.fill();
        if (radius > 3.5) pen.stroke();
      }
    }
  }

  /** Each owner's name, once, where it does not cover another. */
  #drawLabels({ pen, theme }, radius) {
    Object.assign(pen, { fillStyle: theme("ink"), strokeStyle: theme("paper"), lineWidth: 3 });
    const taken = [];
    const points = this.#shown.filter((row) => row.owner && this.#pointOf(row));
    for (const [owner, [row]] of grouped(points, (it) => it.owner)) {
      const [x, y] = this.#onScreen(this.#pointOf(row));
      if (taken.some(([left, top]) => Math.abs(left - x) < 70 && Math.abs(top - y) < 13)) continue;
      taken.push([x, y]);
      const label = [(owner.label ?? owner.text).slice(0, 30), x + radius + 4, y + 4];
      pen.strokeText(...label);
      pen.fillText(...label);
    }
  }

  /** The nearest point within reach, or else a shape that is there. */
  #rowAt(x, y) {
    let [nearest, reach] = [null, REACH];
    for (const row of this.#shown) {
      for (const point of this.#figures.get(row).points) {
        const distance = Math.hypot(
          this.camera.screenX(point[0]) - x,
          this.camera.screenY(point[1]) - y,
        );
        if (distance < reach) [nearest, reach] = [row, distance];
      }
    }
    const pen = this.#canvas.getContext("2d");
    const pixel = [x * devicePixelRatio, y * devicePixelRatio];
    const covers = (row) => {
      const { rings, lines } = this.#figures.get(row);
      if (!rings.length && !lines.length) return false;
      pen.beginPath();
      trace(pen, this.camera, rings);
      if (pen.isPointInPath(...pixel, "evenodd")) return true;
      pen.lineWidth = REACH;
      trace(pen, this.camera, lines);
      return pen.isPointInStroke(...pixel);
    };
    return nearest ?? this.#shown.findLast(covers);
  }
}

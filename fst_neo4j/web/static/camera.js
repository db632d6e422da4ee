// Pans and zooms a plane, by pointer, wheel and keyboard.
import { clamp, extent } from "./dom.js";

const PAN_KEYS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };

export class Camera {
  /** The point at the centre, and pixels per unit. y grows downwards. */
  x = 0;
  y = 0;
  scale = 1;
  width = 0;
  height = 0;
  /** Until the user moves it, it keeps everything in view. */
  isFitted = true;
  #node;
  #changed;

  constructor(node, changed) {
    [this.#node, this.#changed] = [node, changed];
    let last = null;
    node.addEventListener("pointerdown", (event) => {
      node.setPointerCapture(event.pointerId);
      last = event;
    });
    node.addEventListener("lostpointercapture", () => (last = null));
    node.addEventListener("pointermove", (event) => {
      if (last?.pointerId !== event.pointerId) return;
      this.#pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    });
    const onWheel = (event) => {
      const { left, top } = node.getBoundingClientRect();
      event.preventDefault();
      this.zoom(2 ** clamp(-event.deltaY / 300, -1, 1), event.clientX - left, event.clientY - top);
    };
    node.addEventListener("wheel", onWheel, { passive: false });
    node.addEventListener("keydown", (event) => {
      const { key } = event;
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (key in PAN_KEYS) this.#pan(...PAN_KEYS[key].map((sign) => sign * 60));
      else if (key in ZOOM_KEYS) this.zoom(ZOOM_KEYS[key]);
      else if (key === "0") this.refit();
      else return;
      event.preventDefault();
    });
  }

  screenX = (x) => (x - this.x) * this.scale + this.width / 2;
  screenY = (y) => (y - this.y) * this.scale + this.height / 2;
  planeX = (pixel) => (pixel - this.width / 2) / this.scale + this.x;
  planeY = (pixel) => (pixel - this.height / 2) / this.scale + this.y;

  /** Call before drawing. `points` are what a fitted camera shows, with a margin in pixels. */
  frame(points, margin, largestScale) {
    ({ width: this.width, height: this.height } = this.#node.getBoundingClientRect());
    if (!this.isFitted || !points.length) return;
    const [[left, right], [top, bottom]] = [0, 1].map((i) => extent(points.map((it) => it[i])));
    const room = (pixels) => Math.max(pixels - 2 * margin, 1);
    [this.x, this.y] = [(left + right) / 2, (top + bottom) / 2];
    this.scale = Math.min(
      room(this.width) / (right - left),
      room(this.height) / (bottom - top),
      largestScale,
    );
  }

  refit() {
    this.isFitted = true;
    this.#changed();
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const [planeX, planeY] = [this.planeX(x), this.planeY(y)];
    this.scale = clamp(this.scale * factor, 1e-9, 1e7);
    this.#pan(x - this.screenX(planeX), y - this.screenY(planeY));
  }

  #pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
    this.isFitted = false;
    this.#changed();
  }
}

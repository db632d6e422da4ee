// What lies under the answer: the dataset's own polygons or tiles, and a graticule.
import { clamp } from "./dom.js";
import { projected, projectionFor, trace } from "./projection.js";
import { multiples, roundStep } from "./scales.js";
import { ask } from "./server.js";

const TILE_PIXELS = 256;
const DEEPEST_TILES = 19;
const KEPT_TILES = 500;

export class Basemap {
  #figures = null;
  #images = new Map();
  #isPlanar;
  #tiles;
  #changed;

  constructor(crs, tiles, changed) {
    this.#isPlanar = crs === "planar";
    this.#tiles = this.#isPlanar ? null : tiles;
    this.#changed = changed;
    this.projection = projectionFor(crs, Boolean(tiles));
    // Without its polygons a map still shows the answer, so their failure is not reported.
    ask("polygons", crs)
      .catch(() => [])
      .then((shapes) => {
        this.#figures = shapes.map((shape) => projected(shape, this.projection));
        changed();
      });
  }

  get isBusy() {
    return !this.#figures || [...this.#images.values()].some((image) => !image.complete);
  }

  draw(view, camera) {
    const { pen, width, height, theme } = view;
    pen.fillStyle = theme("sea");
    pen.fillRect(0, 0, width, height);
    Object.assign(pen, { fillStyle: theme("land"), strokeStyle: theme("coast"), lineWidth: 0.7 });
    for (const { rings } of this.#figures ?? []) {
      pen.beginPath();
      trace(pen, camera, rings);
      pen.fill("evenodd");
      pen.stroke();
    }
    if (this.#tiles) this.#drawTiles(pen, camera);
    this.#drawGraticule(view, camera);
  }

  #drawGraticule({ pen, width, height, theme }, camera) {
    const within = (limit, value) => (this.#isPlanar ? value : clamp(value, -limit, limit));
    const [west, east] = [0, width].map((x) => within(180, camera.planeX(x)));
    const [south, north] = [height, 0].map((y) =>
      within(90, this.projection.north(camera.planeY(y))),
    );
    const round = roundStep(90 / camera.scale);
    const step = round > 20 && !this.#isPlanar ? 30 : round;
    const label = (value, signs) => {
      const number = Number(value.toPrecision(10));
      if (this.#isPlanar) return `${number} km`;
      return `${Math.abs(number)}°${number ? signs[+(number > 0)] : ""}`;
    };
    const [left, right] = [west, east].map(camera.screenX);
    const [top, bottom] = [north, south].map((it) => camera.screenY(this.projection.y(it)));
    Object.assign(pen, { strokeStyle: theme("grid"), fillStyle: theme("faint"), lineWidth: 1 });
    pen.beginPath();
    for (const value of multiples(step, west, east)) {
      const x = Math.round(camera.screenX(value)) + 0.5;
      pen.moveTo(x, top);
      pen.lineTo(x, bottom);
      if (x > 40) pen.fillText(label(value, "WE"), x + 4, height - 7);
    }
    for (const value of multiples(step, south, north)) {
      const y = Math.round(camera.screenY(this.projection.y(value))) + 0.5;
      pen.moveTo(left, y);
      pen.lineTo(right, y);
      pen.fillText(label(value, "SN"), 7, y - 4);
    }
    pen.stroke();
  }

  #drawTiles(pen, camera) {
    const z = clamp(Math.round(Math.log2((camera.scale * 360) / TILE_PIXELS)), 0, DEEPEST_TILES);
    const size = 360 / 2 ** z;
    const covering = (low, high) =>
      multiples(
        1,
        Math.max(0, Math.floor((low + 180) / size)),
        Math.min(2 ** z - 1, (high + 180) / size),
      );
    for (const x of covering(camera.planeX(0), camera.planeX(camera.width))) {
      for (const y of covering(camera.planeY(0), camera.planeY(camera.height))) {
        const image = this.#image(
          this.#tiles.replace(/\{([zxy])\}/g, (_, it) => ({ z, x, y })[it]),
        );
        const corner = [camera.screenX(x * size - 180), camera.screenY(y * size - 180)];
        const side = size * camera.scale + 0.5;
        if (image.complete && image.naturalWidth) pen.drawImage(image, ...corner, side, side);
      }
    }
  }

  #image(src) {
    if (!this.#images.has(src)) {
      if (this.#images.size >= KEPT_TILES) this.#images.delete(this.#images.keys().next().value);
      this.#images.set(
        src,
        Object.assign(new Image(), { src, onload: this.#changed, onerror: this.#changed }),
      );
    }
    return this.#images.get(src);
  }
}

// From coordinates to the map's plane, whose y grows downwards, and from GeoJSON to paths on it.
import { clamp } from "./dom.js";

const RADIANS = Math.PI / 180;

const flat = { y: (north) => -north, north: (y) => -y };

/** Miller's keeps shapes well, and still shows the poles. */
const miller = {
  y: (north) => -(1.25 * Math.asinh(Math.tan(0.8 * north * RADIANS))) / RADIANS,
  north: (y) => Math.atan(Math.sinh((-y * RADIANS) / 1.25)) / 0.8 / RADIANS,
};

/** What map tiles are drawn in. */
const mercator = {
  y: (north) => -Math.asinh(Math.tan(clamp(north, -85.0511, 85.0511) * RADIANS)) / RADIANS,
  north: (y) => Math.atan(Math.sinh(-y * RADIANS)) / RADIANS,
};

export function projectionFor(crs, hasTiles) {
  if (crs === "planar") return flat;
  return hasTiles ? mercator : miller;
}

/** A geometry's points, lines and rings, on the plane. */
export function projected(geometry, projection, figure = { points: [], lines: [], rings: [] }) {
  const { type, coordinates, geometries } = geometry;
  const point = ([x, north]) => [x, projection.y(north)];
  for (const part of geometries ?? []) projected(part, projection, figure);
  for (const part of type.startsWith("Multi") ? coordinates : [coordinates]) {
    if (type.endsWith("Point")) figure.points.push(point(part));
    if (type.endsWith("LineString")) figure.lines.push(part.map(point));
    if (type.endsWith("Polygon")) figure.rings.push(...part.map((ring) => ring.map(point)));
  }
  return figure;
}

/** Adds lines of the plane to the pen's path. */
export function trace(pen, camera, lines) {
  for (const line of lines) {
    pen.moveTo(camera.screenX(line[0][0]), camera.screenY(line[0][1]));
    for (const [x, y] of line) pen.lineTo(camera.screenX(x), camera.screenY(y));
  }
}

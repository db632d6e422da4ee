// Gives each row a colour, by its degree or by a column, and draws the legend.
import { element, extent, grouped } from "./dom.js";

// Lightness runs away from the background, so strong rows stand out in both themes and in grey.
const ON_LIGHT = ["#a5cfdd", "#58aac4", "#dba93c", "#e2612f", "#b01e45", "#5c0f4d"];
const ON_DARK = ["#23425f", "#2f7f9e", "#b0568f", "#f0704a", "#fbbd4f", "#fff6c4"];
const CATEGORIES = ["#2a86b8", "#e5792b", "#3c9d63", "#c94767", "#8a68c4", "#b89b1f", "#2fa8a4"];
const OTHER = "#8d99a5";
const STEPS = 24;

export const darkness = matchMedia("(prefers-color-scheme: dark)");

export function ramp(fraction) {
  const stops = darkness.matches ? ON_DARK : ON_LIGHT;
  const position = fraction * (stops.length - 1);
  const index = Math.min(Math.floor(position), stops.length - 2);
  const channel = (at) => {
    const [low, high] = [index, index + 1].map((i) => parseInt(stops[i].slice(at, at + 2), 16));
    return Math.round(low + (high - low) * (position - index));
  };
  return `rgb(${[1, 3, 5].map(channel)})`;
}

/** What can colour an answer, the default first. Variables keep their question mark. */
export function colourings({ graded, variables, kinds }) {
  const of = (...wanted) =>
    variables.filter((_, i) => wanted.includes(kinds[i])).map((name) => `?${name}`);
  return [...(graded ? ["degree"] : []), ...of("number"), "none", ...of("name", "text")];
}

/** Sets each row's `shade`, an index of the `palette`. Higher shades are drawn over lower ones. */
export function paint({ rows, variables, kinds }, by) {
  const column = by.startsWith("?") ? variables.indexOf(by.slice(1)) : -1;
  if (by === "degree") return byNumber(rows, by, (row) => row.degree, [0, 1]);
  if (kinds[column] === "number") {
    const numberOf = (row) => row.cells[column]?.number;
    return byNumber(rows, by, numberOf, extent(rows.map(numberOf)));
  }
  if (column >= 0) return byCategory(rows, by, (row) => row.cells[column]);
  for (const row of rows) row.shade = 0;
  return { palette: [CATEGORIES[0]], legend: [] };
}

function byNumber(rows, title, numberOf, [low, high]) {
  for (const row of rows) {
    const fraction = high > low ? (numberOf(row) - low) / (high - low) : 0.5;
    row.shade = Number.isNaN(fraction) ? 0 : 1 + Math.round(fraction * STEPS);
  }
  const colours = Array.from({ length: STEPS + 1 }, (_, i) => ramp(i / STEPS));
  const ends = [low, high].map((it) => element("span", {}, String(Number(it.toPrecision(6)))));
  const legend = [
    element("strong", {}, title),
    element("div", { class: "ramp", style: { background: `linear-gradient(90deg, ${colours})` } }),
    element("div", { class: "ends" }, ...ends),
  ];
  return { palette: [OTHER, ...colours], legend };
}

function byCategory(rows, title, termOf) {
  const groups = [...grouped(rows, termOf)].sort((a, b) => b[1].length - a[1].length);
  const entry = (background, text) =>
    element("div", {}, element("span", { class: "swatch", style: { background } }), text);
  const legend = [element("strong", {}, title)];
  groups.forEach(([term, members], i) => {
    for (const row of members) row.shade = i < CATEGORIES.length ? i + 1 : 0;
    if (i < CATEGORIES.length) legend.push(entry(CATEGORIES[i], term?.text ?? "unbound"));
  });
  if (groups.length > CATEGORIES.length) legend.push(entry(OTHER, "others"));
  return { palette: [OTHER, ...CATEGORIES], legend };
}

export const isScale = (palette) => palette.length > STEPS;

/** [colour, rows] in drawing order. A canvas is fast when it seldom changes colour. */
export function layers(rows, palette) {
  return [...grouped(rows, (row) => row.shade)]
    .sort((a, b) => a[0] - b[0])
    .map(([shade, members]) => [palette[shade], members]);
}

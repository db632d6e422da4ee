// Round steps and labels for axes. Times are milliseconds in UTC, or ticks.

const [SECOND, MINUTE, HOUR, DAY] = [1e3, 6e4, 36e5, 864e5];
const YEAR = 365.25 * DAY;
const STEPS = [
  ...[1, 5, 15].map((count) => count * SECOND),
  ...[1, 5, 15].map((count) => count * MINUTE),
  ...[1, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14].map((count) => count * DAY),
];

/** The least of 1, 2, 5, 10, 20… that is not below a number. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= least);
}

export function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  const length = Math.max(0, Math.floor(high / step) - first + 1);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

/** A slider's step: a calendar unit that cuts the span into a few thousand parts at most. */
export function sliderStep(length, ticks) {
  const units = ticks ? [1] : [SECOND, MINUTE, HOUR, DAY];
  return (
    units.find((unit) => length / unit <= 3000) ??
    units.at(-1) * Math.ceil(length / units.at(-1) / 40000)
  );
}

/** As precise as a step of that size needs. */
export function timeText(time, step, ticks) {
  if (ticks) return `${time}t`;
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return String(Math.round(1970 + time / YEAR));
  const [day, clock] = date
    .toISOString()
    .replace(/^\+?(-?)0{0,2}(?=\d{4})/, "$1")
    .split("T");
  if (step >= YEAR) return day.slice(0, -6);
  if (step >= YEAR / 12) return day.slice(0, -3);
  return step >= DAY ? day : `${day} ${clock.slice(0, step >= MINUTE ? 5 : 8)}`;
}

/** About `count` [time, label] pairs between two times. */
export function timeMarks(low, high, count, ticks) {
  const least = Math.max((high - low) / count, 1);
  const fixed = ticks ? roundStep(least) : STEPS.find((step) => step >= least);
  if (fixed) return multiples(fixed, low, high).map((time) => [time, timeText(time, fixed, ticks)]);
  const months =
    [1, 2, 3, 6].find((it) => (it * YEAR) / 12 >= least) ??
    12 * roundStep(Math.max(1, least / YEAR));
  const monthOf = (time) => (1970 + time / YEAR) * 12;
  return multiples(months, monthOf(low) - 2, monthOf(high) + 2)
    .map((month) => new Date(0).setUTCFullYear(0, month, 1))
    .filter((time) => low <= time && time <= high)
    .map((time) => [time, timeText(time, (months * YEAR) / 12, false)]);
}

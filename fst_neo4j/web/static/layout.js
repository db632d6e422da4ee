// A force-directed layout. It uses no chance, so a link gives the same picture.

const LENGTH = 95;
const ROUNDS = 200;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Gives a map from each vertex to its [x, y]. Those in `earlier` start from where they were. */
export function layOut(edges, earlier) {
  const vertices = [...new Set(edges.flatMap(({ from, to }) => [from, to]))];
  const numbers = new Map(vertices.map((vertex, i) => [vertex, i]));
  const start = (vertex, i) =>
    earlier.get(vertex) ??
    [Math.cos, Math.sin].map((of) => of(i * GOLDEN_ANGLE) * Math.sqrt(i + 1) * 40);
  const [xs, ys] = [0, 1].map((axis) => Float64Array.from(vertices, (it, i) => start(it, i)[axis]));
  const links = edges.map(({ from, to }) => [numbers.get(from), numbers.get(to)]);
  const isSettled = vertices.filter((it) => earlier.has(it)).length > vertices.length / 2;
  const rounds = isSettled ? ROUNDS / 5 : ROUNDS;

  for (let round = rounds; round > 0; round--) {
    // Gravity holds separate parts together, and more so in y, as screens are wide.
    const [forceX, forceY] = [xs.map((x) => -0.35 * x), ys.map((y) => -0.7 * y)];
    for (let a = 0; a < xs.length; a++) {
      for (let b = 0; b < a; b++) {
        const dx = xs[a] - xs[b];
        const dy = ys[a] - ys[b];
        const push = (0.5 * LENGTH * LENGTH) / (dx * dx + dy * dy + 1);
        forceX[a] += dx * push;
        forceY[a] += dy * push;
        forceX[b] -= dx * push;
        forceY[b] -= dy * push;
      }
    }
    for (const [a, b] of links) {
      const [dx, dy] = [xs[a] - xs[b], ys[a] - ys[b]];
      const pull = Math.hypot(dx, dy) / LENGTH;
      forceX[a] -= dx * pull;
      forceY[a] -= dy * pull;
      forceX[b] += dx * pull;
      forceY[b] += dy * pull;
    }
    const longestMove = (1.5 * LENGTH * round) / ROUNDS;
    for (let a = 0; a < xs.length; a++) {
      const share = Math.min(0.3, longestMove / (Math.hypot(forceX[a], forceY[a]) || 1));
      xs[a] += forceX[a] * share;
      ys[a] += forceY[a] * share;
    }
  }
  return new Map(vertices.map((vertex, i) => [vertex, [xs[i], ys[i]]]));
}

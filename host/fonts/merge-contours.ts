import type { Point, Polygon } from "./polygons.js";

type Edge = [from: Point, to: Point];

/** Each point is moved by up to this much, so that no two edges lie along each other. */
const JITTER = 1e-4;
/** Far less than the jitter: how far beside an edge the ink is sampled. */
const BESIDE = 1e-9;
/** Far more than the jitter: a bend this small is none. */
const STRAIGHT = 2e-3;

export function edgesOf(contour: Polygon): Edge[] {
  return contour.map((point, index) => [point, contour[(index + 1) % contour.length]]);
}

function cross(origin: Point, a: Point, b: Point): number {
  return (a[0] - origin[0]) * (b[1] - origin[1]) - (a[1] - origin[1]) * (b[0] - origin[0]);
}

/** Positive for a TrueType outline once y runs down, and negative for a hole. */
export function areaOf(contour: Polygon): number {
  return edgesOf(contour).reduce((sum, [from, to]) => sum + cross([0, 0], from, to) / 2, 0);
}

export function windingAt(point: Point, edges: Edge[]): number {
  let winding = 0;
  for (const edge of edges) {
    const isDownward = edge[1][1] > point[1];
    if (edge[0][1] > point[1] !== isDownward && cross(edge[0], edge[1], point) > 0 === isDownward)
      winding += isDownward ? 1 : -1;
  }
  return winding;
}

/** Drops each point that repeats the one before it, or lies in line with its neighbours. */
export function withoutStraights(contour: Polygon): Polygon {
  const isStraight = (a: Point, b: Point, c: Point): boolean =>
    Math.abs(cross(a, b, c)) < STRAIGHT * Math.hypot(c[0] - a[0], c[1] - a[1]) ||
    Math.hypot(b[0] - a[0], b[1] - a[1]) < STRAIGHT;
  const kept = [...contour];
  for (let index = kept.length - 1; index >= 0 && kept.length > 2; index--) {
    if (isStraight(kept.at(index - 1)!, kept[index], kept[(index + 1) % kept.length])) kept.splice(index, 1);
  }
  return kept.length < contour.length ? withoutStraights(kept) : kept;
}

/** Cuts edges wherever they cross. Pieces that meet share one point object. */
function cutAtCrossings(edges: Edge[]): Edge[] {
  const cuts = edges.map((): { along: number; point: Point }[] => []);
  edges.forEach(([a, b], first) => {
    for (let second = 0; second < first; second++) {
      const [c, d] = edges[second];
      if (cross(a, b, c) * cross(a, b, d) >= 0 || cross(c, d, a) * cross(c, d, b) >= 0) continue;
      const along = cross(c, d, a) / (cross(c, d, a) - cross(c, d, b));
      const point: Point = [a[0] + along * (b[0] - a[0]), a[1] + along * (b[1] - a[1])];
      cuts[first].push({ along, point });
      cuts[second].push({ along: cross(a, b, c) / (cross(a, b, c) - cross(a, b, d)), point });
    }
  });
  return edges.flatMap(([from, to], index) => {
    const between = cuts[index].sort((a, b) => a.along - b.along).map(({ point }) => point);
    return edgesOf([from, ...between, to]).slice(0, -1);
  });
}

function outlinesOf(contours: Polygon[]): Polygon[] {
  let count = 0;
  const jitter = (value: number): number => value + JITTER * Math.sin(++count * count);
  const edges = contours.flatMap((contour) =>
    edgesOf(withoutStraights(contour).map(([x, y]) => [jitter(x), jitter(y)])),
  );
  const isBorder = ([[x1, y1], [x2, y2]]: Edge): boolean => {
    const step = BESIDE / Math.hypot(x2 - x1, y2 - y1);
    return windingAt([(x1 + x2) / 2 + (y2 - y1) * step, (y1 + y2) / 2 - (x2 - x1) * step], edges) === 0;
  };
  const following = new Map(cutAtCrossings(edges).filter(isBorder));
  const outlines: Polygon[] = [];
  for (const [start] of following) {
    const outline: Polygon = [];
    for (let point = start; following.has(point);) {
      outline.push(point);
      point = following.get(point)!;
      following.delete(outline.at(-1)!);
    }
    outlines.push(withoutStraights(outline));
  }
  return outlines.filter((outline) => Math.abs(areaOf(outline)) > 1);
}

/** What overlapping contours fill, as shapes that do not overlap. Each is an outline and then its holes. */
export function mergeContours(contours: Polygon[]): Polygon[][] {
  const outlines = outlinesOf(contours).sort((a, b) => areaOf(a) - areaOf(b));
  const shapes = outlines.filter((outline) => areaOf(outline) > 0).map((outline) => [outline]);
  for (const hole of outlines.filter((outline) => areaOf(outline) < 0))
    shapes.find(([outline]) => windingAt(hole[0], edgesOf(outline)) !== 0)!.push(hole);
  return shapes;
}

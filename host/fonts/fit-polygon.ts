// Finds the polygon of fewest whole-number points near a contour, as a shortest path through all the points near it.
import { edgesOf, withoutStraights } from "./merge-contours.js";
import { boundsOf, startingAt, type Point, type Polygon } from "./polygons.js";

const CORNER_RADIANS = 0.5;
/** In units. Curves are sampled this finely, and an edge of this length is a line of the design. */
const SAMPLE_SPACING = 1.5;
const SHORTEST_LINE = 8;
// Costs, counted in points: of tilting what must be level or upright, and of a unit's length at the full tolerance.
const TILT_COST = 3;
const ERROR_COST = 0.03;

/** A place on the contour, and the stretch from it to the next. */
interface Sample {
  point: Point;
  /** The vertices that may stand for it. */
  vertices: Vertex[];
  /** For x and y: whether the stretch must keep that coordinate. In one bit, a slight tilt shows as a step. */
  keeps: boolean[];
  /** The integrals of 1, x, y, xx, xy and yy along the contour up to here. */
  moments: number[];
}

interface Vertex {
  x: number;
  y: number;
  cost: number;
  before?: Vertex;
}

function lengthOf([x1, y1]: Point, [x2, y2]: Point): number {
  return Math.hypot(x2 - x1, y2 - y1);
}

function isCorner(a: Point, b: Point, c: Point): boolean {
  const dot = (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]);
  return dot < Math.cos(CORNER_RADIANS) * lengthOf(a, b) * lengthOf(b, c);
}

function momentsOf([x1, y1]: Point, [x2, y2]: Point): number[] {
  const [x, y, across, down] = [(x1 + x2) / 2, (y1 + y2) / 2, x2 - x1, y2 - y1];
  const means = [1, x, y, x * x + (across * across) / 12, x * y + (across * down) / 12, y * y + (down * down) / 12];
  return means.map((mean) => mean * Math.hypot(across, down));
}

function samplesOf(contour: Polygon, tolerance: number): Sample[] {
  const { left, top, right, bottom } = boundsOf(contour);
  const limits = [
    [left, right],
    [top, bottom],
  ];
  const corners = new Set(
    contour.filter((b, at) => isCorner(contour.at(at - 1)!, b, contour[(at + 1) % contour.length])),
  );
  const isPeak = (point: Point, axis: number): boolean => !corners.has(point) && limits[axis].includes(point[axis]);
  const isWithin = (point: Point): boolean =>
    limits.every(([low, high], axis) => point[axis] >= Math.round(low) && point[axis] <= Math.round(high));
  const verticesNear = ([x, y]: Point, [alongX, alongY]: Point): Point[] => {
    const near: Point[] = [];
    for (let column = Math.ceil(x - tolerance); column <= x + tolerance; column++) {
      for (let row = Math.ceil(y - tolerance); row <= y + tolerance; row++) {
        const isAbreast = Math.abs((column - x) * alongX + (row - y) * alongY) <= SAMPLE_SPACING / 2;
        if (isAbreast && lengthOf([x, y], [column, row]) <= tolerance) near.push([column, row]);
      }
    }
    return near.filter(isWithin);
  };
  // A peak is flat, because a point there would stand out as a lone pixel. So the path can start at the top.
  const ring = startingAt(
    contour,
    contour.findIndex(([, y]) => y === top),
  );
  const samples: Sample[] = [];
  let moments = [0, 0, 0, 0, 0, 0];
  const add = (point: Point, near: Point[], keeps: boolean[]): void => {
    const last = samples.at(-1)?.point ?? point;
    moments = momentsOf(last, point).map((moment, index) => moments[index] + moment);
    const places = near.length > 0 ? near : [point.map(Math.round)];
    samples.push({
      point,
      keeps,
      moments,
      vertices: places.map(([x, y]) => ({ x, y, cost: Infinity, before: undefined })),
    });
  };
  for (const [from, to] of edgesOf(ring)) {
    const length = lengthOf(from, to);
    const isLevel = [0, 1].map((axis) => Math.abs(to[axis] - from[axis]) < length / 1000);
    const isLine = length >= SHORTEST_LINE;
    const count = isLine && (isLevel.includes(true) || corners.has(from)) ? 1 : Math.ceil(length / SAMPLE_SPACING);
    const along: Point = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
    for (let step = 0; step < count; step++) {
      const point: Point = [from[0] + (along[0] * length * step) / count, from[1] + (along[1] * length * step) / count];
      const isFixed = step === 0 && (corners.has(from) || from === ring[0]);
      const keeps = [0, 1].map(
        (axis) =>
          (isLevel[axis] && length > tolerance) ||
          (step === 0 && isPeak(from, axis)) ||
          (step === count - 1 && isPeak(to, axis)),
      );
      add(point, isFixed ? [] : verticesNear(point, along), keeps);
    }
  }
  add(ring[0], [], []);
  return samples;
}

/** The integral of the squared distance from a stretch of the contour to the line through two vertices. */
function squaredError(first: number[], last: number[], from: Vertex, to: Vertex): number {
  const a = to.y - from.y;
  const b = from.x - to.x;
  const c = -a * from.x - b * from.y;
  const sum =
    c * c * (last[0] - first[0]) +
    2 * c * (a * (last[1] - first[1]) + b * (last[2] - first[2])) +
    a * a * (last[3] - first[3]) +
    2 * a * b * (last[4] - first[4]) +
    b * b * (last[5] - first[5]);
  return sum / (a * a + b * b || 1);
}

/** Offers `from` to each later vertex that an edge can reach without leaving the contour by more than `tolerance`. */
function reachFrom(from: Vertex, samples: Sample[], start: number, tolerance: number): void {
  // The directions that pass near enough to every sample so far lie between these two.
  let [leftX, leftY, rightX, rightY, farthest] = [0, 0, 0, 0, 0];
  let [keepsX, keepsY] = [false, false];
  for (let index = start + 1; index < samples.length; index++) {
    const { point, vertices, moments } = samples[index];
    keepsX ||= samples[index - 1].keeps[0];
    keepsY ||= samples[index - 1].keeps[1];
    const x = point[0] - from.x;
    const y = point[1] - from.y;
    const distance = Math.sqrt(x * x + y * y);
    if (distance < farthest - tolerance) return;
    for (const to of vertices) {
      const across = to.x - from.x;
      const down = to.y - from.y;
      const least = from.cost + 1 + ((keepsX && across) || (keepsY && down) ? TILT_COST : 0);
      if (least >= to.cost || leftX * down < leftY * across || rightX * down > rightY * across) continue;
      // An edge that stopped short would cut off the tip of a notch.
      if (Math.sqrt(across * across + down * down) < farthest - tolerance / 2) continue;
      const cost = least + (ERROR_COST * squaredError(samples[start].moments, moments, from, to)) / tolerance ** 2;
      if (cost >= to.cost) continue;
      to.cost = cost;
      to.before = from;
    }
    farthest = Math.max(farthest, distance);
    if (distance <= tolerance) continue;
    const sine = tolerance / distance;
    const cosine = Math.sqrt(1 - sine * sine);
    const [newLeftX, newLeftY] = [x * cosine + y * sine, y * cosine - x * sine];
    const [newRightX, newRightY] = [x * cosine - y * sine, y * cosine + x * sine];
    if (leftX * newLeftY >= leftY * newLeftX) [leftX, leftY] = [newLeftX, newLeftY];
    if (rightX * newRightY <= rightY * newRightX) [rightX, rightY] = [newRightX, newRightY];
    if (leftX * rightY < leftY * rightX) return;
  }
}

/** A contour in as few whole-number points as stay within `tolerance` of it, on either side. */
export function fitPolygon(contour: Polygon, tolerance: number): Polygon {
  const samples = samplesOf(contour, tolerance);
  samples[0].vertices[0].cost = 0;
  samples.forEach(({ vertices }, index) => vertices.forEach((vertex) => reachFrom(vertex, samples, index, tolerance)));
  const polygon: Polygon = [];
  for (let vertex = samples.at(-1)!.vertices[0].before; vertex; vertex = vertex.before)
    polygon.unshift([vertex.x, vertex.y]);
  return withoutStraights(polygon);
}

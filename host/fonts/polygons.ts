import { clipPolygon } from "lineclip";
import simplify from "simplify-js";

export type Point = [x: number, y: number];
export type Polygon = Point[];

/** Espruino's `fillPoly` takes 64, but each point costs four blocks of RAM while it is drawn. */
const MAX_POLYGON_POINTS = 36;
const THINNEST_SLAB = 4;
const POINTS_PER_CURVE = 12;

export interface Bounds {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export function boundsOf(points: Point[]): Bounds {
  const xs = points.map(([x]) => x);
  const ys = points.map(([, y]) => y);
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}

function pointOnCurve(controls: Point[], t: number): Point {
  if (controls.length === 1) return controls[0];
  const between = controls
    .slice(1)
    .map(([x, y], index): Point => [controls[index][0] * (1 - t) + x * t, controls[index][1] * (1 - t) + y * t]);
  return pointOnCurve(between, t);
}

/** A glyph's closed contours, with each curve as many short lines. */
export function flatten(commands: { command: string; args: number[] }[]): Polygon[] {
  const contours: Polygon[] = [];
  for (const { command, args } of commands) {
    const points = args.flatMap((x, index): Point[] => (index % 2 ? [] : [[x, args[index + 1]]]));
    if (command === "moveTo") contours.push([]);
    const contour = contours[contours.length - 1];
    const curve = [contour[contour.length - 1], ...points];
    if (points.length === 1) contour.push(points[0]);
    for (let step = 1; points.length > 1 && step <= POINTS_PER_CURVE; step++) {
      contour.push(pointOnCurve(curve, step / POINTS_PER_CURVE));
    }
  }
  return contours;
}

function withoutRepeats(polygon: Polygon): Polygon {
  return polygon.filter((point, index) => String(point) !== String(polygon[(index + 1) % polygon.length]));
}

export function startingAt(contour: Polygon, start: number): Polygon {
  return [...contour.slice(start), ...contour.slice(0, start)];
}

export function rounded(polygon: Polygon): Polygon {
  return withoutRepeats(polygon.map(([x, y]): Point => [Math.round(x), Math.round(y)]));
}

function simplifyArc(arc: Polygon, tolerance: number): Polygon {
  const points = arc.map(([x, y]) => ({ x, y }));
  return simplify(points, tolerance, true).map(({ x, y }): Point => [x, y]);
}

function distance([x1, y1]: Point, [x2, y2]: Point): number {
  return Math.hypot(x2 - x1, y2 - y1);
}

/** Where the line through `a` and `b` meets the one through `c` and `d`. */
function meetingPoint(a: Point, b: Point, c: Point, d: Point): Point {
  const cross = (from: Point, to: Point): number =>
    (to[0] - from[0]) * (d[1] - c[1]) - (to[1] - from[1]) * (d[0] - c[0]);
  const along = cross(a, c) / cross(a, b);
  return [a[0] + along * (b[0] - a[0]), a[1] + along * (b[1] - a[1])];
}

/** Makes a corner of each rounding too small to show, which saves a point and is crisper in one bit. */
function sharpened(polygon: Polygon, reach: number): Polygon {
  for (let start = 0; start < polygon.length && polygon.length > 4; start++) {
    const [a, b, c, d, ...rest] = startingAt(polygon, start);
    const corner = meetingPoint(a, b, c, d);
    const isSmall = Math.max(distance(b, corner), distance(c, corner)) <= reach;
    if (isSmall && Math.min(distance(a, b), distance(c, d)) > 2 * reach)
      return sharpened([a, corner, d, ...rest], reach);
  }
  return polygon;
}

/** A contour in few whole-number points. */
export function simplifyContour(contour: Polygon, tolerance: number): Polygon {
  const { left, top, right, bottom } = boundsOf(contour);
  // A curve is flattened at its extremes: a point there would stand out as a lone pixel.
  const snap = (value: number, low: number, high: number): number =>
    value - low < tolerance ? low : high - value < tolerance ? high : value;
  const snapped = contour.map(([x, y]): Point => [snap(x, left, right), snap(y, top, bottom)]);
  const isExtreme = ([x, y]: Point): boolean => x === left || x === right || y === top || y === bottom;
  const ring = startingAt(snapped, snapped.findIndex(isExtreme));
  const kept: Polygon = [];
  let arc: Polygon = [];
  for (const point of [...ring, ring[0]]) {
    arc.push(point);
    if (arc.length === 1 || !isExtreme(point)) continue;
    kept.push(...simplifyArc(arc, tolerance));
    arc = [point];
  }
  const bends = withoutRepeats(kept).filter(([x, y], index, all) => {
    const [before, after] = [all.at(index - 1)!, all[(index + 1) % all.length]];
    return !(before[0] === x && after[0] === x) && !(before[1] === y && after[1] === y);
  });
  return rounded(sharpened(bends, 3 * tolerance));
}

function mayOverlap(first: Polygon, second: Polygon): boolean {
  const [a, b] = [boundsOf(first), boundsOf(second)];
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** Gathers the contours that must be filled together, because one may be a hole in another or cross it. */
export function groupShapes(contours: Polygon[]): Polygon[][] {
  let shapes: Polygon[][] = [];
  for (const contour of contours) {
    const touched = shapes.filter((shape) => shape.some((other) => mayOverlap(other, contour)));
    shapes = [...shapes.filter((shape) => !touched.includes(shape)), [...touched.flat(), contour]];
  }
  return shapes;
}

/**
 * Joins a contour to a polygon by a path walked there and back. The path follows the axes, because on a slant
 * `fillPoly` rounds the two ways differently and leaves pinholes.
 */
function bridge(polygon: Polygon, contour: Polygon): Polygon {
  const aligned = polygon.findIndex(([x, y]) => contour.some((point) => point[0] === x || point[1] === y));
  const outer = startingAt(polygon, Math.max(0, aligned));
  const [x, y] = outer[0];
  const facing = contour.findIndex((point) => point[0] === x || point[1] === y);
  const inner = startingAt(contour, Math.max(0, facing));
  const corner: Point = [inner[0][0], y];
  return withoutRepeats([...outer, outer[0], corner, ...inner, inner[0], corner]);
}

function cutToFit(polygon: Polygon): Polygon[] {
  if (polygon.length <= MAX_POLYGON_POINTS) return [polygon];
  const { left, top, right, bottom } = boundsOf(polygon);
  // A slab that is too thin to halve, as in a dense ideograph, is cut across instead.
  const [x, y] = [Math.round((left + right) / 2), Math.round((top + bottom) / 2)];
  const isThin = bottom - top < THINNEST_SLAB;
  if (isThin && right - left < THINNEST_SLAB) return [];
  const halves = [
    clipPolygon(polygon, [left, top, isThin ? x : right, isThin ? bottom : y]),
    clipPolygon(polygon, [isThin ? x : left, isThin ? top : y, right, bottom]),
  ];
  return halves
    .map(rounded)
    .filter((half) => half.length > 0)
    .flatMap(cutToFit);
}

/** Polygons that `fillPoly` can take and that together fill a shape, leaving its holes untouched. */
export function fillablePolygons(shape: Polygon[]): Polygon[] {
  return cutToFit(shape.reduce(bridge));
}

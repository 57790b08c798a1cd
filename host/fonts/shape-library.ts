import { SCALE_STEPS } from "../../firmware/raster/outline.js";
import { withFewestSeams } from "./fewest-seams.js";
import { fitPolygon } from "./fit-polygon.js";
import type { Part } from "./glyph-bytes.js";
import { areaOf, edgesOf, mergeContours, windingAt } from "./merge-contours.js";
import { boundsOf, groupShapes, type Bounds, type Point, type Polygon } from "./polygons.js";

/** A stretched copy takes six bytes, which a shape of fewer points would hardly save. */
const FEWEST_POINTS_TO_STRETCH = 6;
/** A copy may differ from the true shape by this share of its area, so that its strokes keep their weight. */
const AREA_TOLERANCE = 0.08;
const STRETCH_RANGE = [0.4, 1.9];
const MIRRORS: Point[] = [
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];

/** In units: how far a polygon may stray from the curve that it is made for, and from one that it is reused for. */
export interface Tolerances {
  fitted: number;
  reused: number;
}

interface Fitted {
  contours: Polygon[];
  /** These two are of the true shape. */
  bounds: Bounds;
  area: number;
  polygons: Polygon[];
}

function areaWithin(shape: Polygon[]): number {
  return shape.reduce((sum, contour) => sum + areaOf(contour), 0);
}

function distanceToContour([x, y]: Point, contour: Polygon): number {
  let least = Infinity;
  contour.forEach((to, index) => {
    const from = contour.at(index - 1)!;
    const [across, down] = [to[0] - from[0], to[1] - from[1]];
    const along = ((x - from[0]) * across + (y - from[1]) * down) / (across * across + down * down || 1);
    const share = Math.min(1, Math.max(0, along));
    least = Math.min(least, (from[0] + share * across - x) ** 2 + (from[1] + share * down - y) ** 2);
  });
  return Math.sqrt(least);
}

/** How far the farthest point of either shape is from the other's contours. It stops once that passes `limit`. */
export function distanceBetween(first: Polygon[], second: Polygon[], limit: number = Infinity): number {
  let greatest = 0;
  for (const [shape, other] of [
    [first, second],
    [second, first],
  ]) {
    for (const point of shape.flat()) {
      greatest = Math.max(greatest, Math.min(...other.map((contour) => distanceToContour(point, contour))));
      if (greatest > limit) return greatest;
    }
  }
  return greatest;
}

/** Whether each hole among some contours has an outline around it there. */
function standsAlone(contours: Polygon[]): boolean {
  const outlines = contours.filter((contour) => areaOf(contour) > 0).flatMap(edgesOf);
  return contours.every((contour) => areaOf(contour) > 0 || contour.every((point) => windingAt(point, outlines) > 0));
}

/** Fits polygons to one font's shapes, and reuses them, moved, mirrored or stretched, wherever they fit another. */
export class ShapeLibrary {
  private readonly fitted: Fitted[] = [];
  /** The parts for contours that have been seen in the same place, as under an accent. */
  private readonly seen = new Map<string, Part[]>();

  /** The parts of a glyph. With `mayDivide`, pieces that overlap, such as the C of Ç, are looked for one by one. */
  partsOf(contours: Polygon[], tolerances: Tolerances, mayDivide: boolean): Part[] {
    return groupShapes(contours).flatMap((group) => {
      const key = String(group);
      if (this.seen.has(key)) return this.seen.get(key)!.map((part) => ({ ...part, isOriginal: false }));
      const inOrder = contours.filter((contour) => group.includes(contour));
      this.seen.set(key, this.partsOfGroup(inOrder, tolerances, mayDivide));
      return this.seen.get(key)!;
    });
  }

  private partsOfGroup(contours: Polygon[], tolerances: Tolerances, mayDivide: boolean): Part[] {
    for (let length = contours.length - 1; mayDivide && length > 0; length--) {
      for (let start = 0; start + length <= contours.length; start++) {
        const [piece, rest] = [contours.slice(start, start + length), contours.toSpliced(start, length)];
        if (!standsAlone(piece) || !standsAlone(rest)) continue;
        const [shape, ...others] = mergeContours(piece);
        const parts = shape && others.length === 0 ? this.find(shape, tolerances.reused) : undefined;
        if (parts && parts[0].polygon.length > 2 * FEWEST_POINTS_TO_STRETCH)
          return [...parts, ...this.partsOf(rest, tolerances, true)];
      }
    }
    return mergeContours(contours).flatMap(
      (shape) => this.find(shape, tolerances.reused) ?? this.add(shape, tolerances.fitted),
    );
  }

  private add(shape: Polygon[], tolerance: number): Part[] {
    const contours = shape.map((contour) => fitPolygon(contour, tolerance));
    const polygons = withFewestSeams(contours);
    this.fitted.push({ contours, polygons, bounds: boundsOf(shape[0]), area: areaWithin(shape) });
    return polygons.map((polygon) => ({ polygon, x: 0, y: 0, isOriginal: true }));
  }

  private find(shape: Polygon[], tolerance: number): Part[] | undefined {
    const bounds = boundsOf(shape[0]);
    const area = areaWithin(shape);
    let best: { parts: Part[]; error: number } | undefined;
    for (const known of this.fitted.filter(({ contours }) => contours.length === shape.length)) {
      const size = stretchBetween(known.bounds, bounds);
      const growth = (known.area * size[0] * size[1]) / area;
      if (Math.abs(growth - 1) > AREA_TOLERANCE || size.some((by) => by < STRETCH_RANGE[0] || by > STRETCH_RANGE[1]))
        continue;
      for (const mirror of MIRRORS) {
        const scale: Point = [size[0] * mirror[0], size[1] * mirror[1]];
        const isPlain = scale.every((by) => by === 1);
        if (!isPlain && known.polygons[0].length < FEWEST_POINTS_TO_STRETCH) continue;
        const { x, y } = placementOf(known.bounds, scale, bounds);
        const copy = known.contours.map((contour) =>
          contour.map(([a, b]): Point => [a * scale[0] + x, b * scale[1] + y]),
        );
        const distance = distanceBetween(copy, shape, tolerance);
        const parts = known.polygons.map((polygon): Part => ({ polygon, x, y, scale: isPlain ? undefined : scale }));
        // A plain copy takes the fewest bytes, and copies that are the same way round can be stored once.
        const error = distance + tolerance * (isPlain ? 0 : mirror === MIRRORS[0] ? 1 : 2);
        if (distance <= tolerance && error < (best?.error ?? Infinity)) best = { parts, error };
      }
    }
    return best?.parts;
  }
}

/** Sizes within a unit of each other count as equal. */
function stretchBetween(from: Bounds, to: Bounds): Point {
  const ratio = (old: number, wanted: number): number =>
    Math.abs(wanted - old) <= 1 ? 1 : Math.round((SCALE_STEPS * wanted) / old) / SCALE_STEPS;
  return [ratio(from.right - from.left, to.right - to.left), ratio(from.bottom - from.top, to.bottom - to.top)];
}

/** The move that centres a scaled shape on `to`. */
function placementOf(from: Bounds, scale: Point, to: Bounds): { x: number; y: number } {
  return {
    x: Math.round((to.left + to.right - scale[0] * (from.left + from.right)) / 2),
    y: Math.round((to.top + to.bottom - scale[1] * (from.top + from.bottom)) / 2),
  };
}

// Does what `fillablePolygons` does, but searches for the joins and cuts that add the fewest points.
import { clipPolygon } from "lineclip";
import { boundsOf, fillablePolygons, rounded, startingAt } from "./polygons.js";
import type { Point, Polygon } from "./polygons.js";

/** Each point costs four blocks of RAM while it is drawn. */
export const MOST_POINTS = 32;

/** Drops the points in the middle, or at the dead end, of a path along an axis. */
function tidied(polygon: Polygon): Polygon {
  const kept = [...polygon];
  for (let index = kept.length - 1; index >= 0 && kept.length > 2; index--) {
    const [before, point, after] = [kept.at(index - 1)!, kept[index], kept[(index + 1) % kept.length]];
    const isRepeat = before[0] === point[0] && before[1] === point[1];
    if (isRepeat || [0, 1].some((axis) => before[axis] === point[axis] && after[axis] === point[axis]))
      kept.splice(index, 1);
  }
  return kept.length < polygon.length ? tidied(kept) : kept;
}

function bytesOf(polygons: Polygon[]): number {
  return polygons.reduce((sum, polygon) => sum + 1 + 2 * polygon.length, 0);
}

function smallest(choices: Polygon[][]): Polygon[] {
  return choices.reduce((best, choice) => (bytesOf(choice) < bytesOf(best) ? choice : best));
}

function joined(polygon: Polygon, hole: Polygon): Polygon {
  const joins = polygon.flatMap((from, start) =>
    hole.flatMap((to, holeStart) => {
      const corners: Point[] = [
        [to[0], from[1]],
        [from[0], to[1]],
      ];
      const [outer, inner] = [startingAt(polygon, start), startingAt(hole, holeStart)];
      return corners.map((corner) => [tidied([...outer, from, corner, ...inner, to, corner])]);
    }),
  );
  return smallest(joins)[0];
}

function cuts(polygon: Polygon): Polygon[][] {
  const { left, top, right, bottom } = boundsOf(polygon);
  const halves = polygon.flatMap(([x, y]) => [
    [clipPolygon(polygon, [left, top, right, y]), clipPolygon(polygon, [left, y, right, bottom])],
    [clipPolygon(polygon, [left, top, x, bottom]), clipPolygon(polygon, [x, top, right, bottom])],
  ]);
  return halves.map((pair) => pair.map((half) => tidied(rounded(half))));
}

function cutToFit(polygon: Polygon): Polygon[] {
  const fits = ({ length }: Polygon): boolean => length <= MOST_POINTS;
  if (fits(polygon)) return [polygon];
  const pairs = cuts(polygon);
  const fitting = pairs.filter((pair) => pair.every(fits));
  if (fitting.length > 0) return smallest(fitting);
  const longest = (pair: Polygon[]): number => Math.max(...pair.map(({ length }) => length));
  const even = pairs.reduce((best, pair) => (longest(pair) < longest(best) ? pair : best));
  return longest(even) < polygon.length ? even.flatMap(cutToFit) : fillablePolygons([polygon]);
}

/** Polygons that `fillPoly` can take and that together fill an outline and its holes. */
export function withFewestSeams(shape: Polygon[]): Polygon[] {
  return cutToFit(shape.reduce(joined));
}

/** A vertex in sixteenths of a pixel. */
export type Vertex = [x: number, y: number];

/** Calls `fill` for each run of pixels, `left` to `right` inclusive, that Espruino's `fillPoly` inks in a row. */
export function fillRow(vertices: Vertex[], row: number, fill: (left: number, right: number) => void): void {
  const scanline = row * 16;
  const crossings = vertices.flatMap(([x, y], index) => {
    const [fromX, fromY] = vertices.at(index - 1)!;
    if (y <= scanline === fromY <= scanline) return [];
    // Espruino takes an edge that rises by exactly one sixteenth for a falling one, and so does this.
    const winding = fromY - y > 1 ? 1 : -1;
    return [{ at: x + Math.trunc(((scanline - y) * (fromX - x)) / (fromY - y)), winding }];
  });
  crossings.sort((a, b) => a.at - b.at);
  let depth = 0;
  let entered = 0;
  crossings.forEach(({ at, winding }, index) => {
    if (depth === 0) entered = at;
    depth += winding;
    if (depth === 0 || index === crossings.length - 1) fill(Math.ceil(entered / 16), Math.ceil(at / 16) - 1);
  });
}

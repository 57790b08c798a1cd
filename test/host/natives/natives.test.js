// The Node stand-ins for Espruino's native calls, against the calls themselves.
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { graphics } from "../../../host/natives/canvas.js";
import { utilities } from "../../../host/natives/strings.js";
import { interpreter } from "../../helpers/engines.js";
import { runOnInterpreter } from "../../helpers/interpreter.js";
import { SEED } from "../../helpers/samples.js";

const bytesLiteral = (bytes) => `atob("${Buffer.from(bytes).toString("base64")}")`;

function expectSameOutput(statements) {
  const script = statements.join("\n");
  const expected = [];
  runInNewContext(script, { Graphics: graphics, E: utilities, atob, print: (line) => expected.push(line.slice(1)) });
  expect(expected).toHaveLength(statements.length);
  expect(runOnInterpreter(script)).toEqual(expected);
}

describe.skipIf(!interpreter)("on the real interpreter", () => {
  const coordinate = fc.integer({ min: -10, max: 34 });
  const fine = fc.oneof(
    fc.integer({ min: -320, max: 1100 }).map((value) => `${value}/32`),
    fc.integer({ min: 158, max: 162 }).map((value) => `${value}/16`),
  );
  const widths = fc.uint8Array({ minLength: 4, maxLength: 4, max: 7 });
  const columns = fc.uint8Array({ minLength: 32, maxLength: 32 });

  test.each([
    ["fillRect", fc.tuple(coordinate, coordinate, coordinate, coordinate).map((corners) => `fillRect(${corners})`)],
    [
      "fillPoly",
      fc.array(fc.tuple(fine, fine), { minLength: 3, maxLength: 12 }).map((points) => `fillPoly([${points}])`),
    ],
    [
      "scaled drawString",
      fc
        .tuple(columns, fc.integer({ min: 1, max: 15 }), fc.integer({ min: 2, max: 5 }), coordinate, coordinate)
        .map(
          ([bits, size, scale, x, y]) =>
            `setFontCustom(${bytesLiteral(bits)}, 65, ${size + 1}, ${size + 256 * scale}).drawString("A", ${x}, ${y})`,
        ),
    ],
    [
      "stretched drawString",
      fc
        .tuple(columns, widths, fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 80 }), coordinate, coordinate)
        .map(
          ([bits, sizes, across, down, x, y]) =>
            `setFontCustom(${bytesLiteral(bits)}, 65, ${bytesLiteral(sizes)}, 1)` +
            `.setFont("B:${across}x${down}").drawString("DACB", ${x}, ${y - (down > 40) * 55})`,
        ),
    ],
    [
      "drawString",
      fc
        .tuple(columns, widths, fc.stringMatching(/^[A-D]{1,8}$/), coordinate, coordinate)
        .map(
          ([bits, sizes, text, x, y]) =>
            `setFontCustom(${bytesLiteral(bits)}, 65, ${bytesLiteral(sizes)}, 9).drawString("${text}", ${x}, ${y})`,
        ),
    ],
  ])("%s inks the same pixels", (_, calls) => {
    const cases = fc.sample(fc.tuple(calls, fc.nat(3), fc.nat(1)), { seed: SEED, numRuns: 200 });
    expectSameOutput(
      cases.map(
        ([call, turns, bit]) =>
          `var canvas = Graphics.createArrayBuffer(24, 19, 1, {msb: true}); canvas.setFontB = Math.floor;` +
          `print("@" + new Uint8Array(canvas.setRotation(${turns})` +
          `.setBgColor(${1 - bit}).setColor(${bit}).clear().${call}.buffer).join(","));`,
      ),
    );
  });

  test.each([1, 8])("drawImage widens a view of a buffer alike, at %i bits a pixel", (depth) => {
    const cases = fc.sample(fc.tuple(columns, fc.nat(16), fc.nat(2), fc.nat(3)), { seed: SEED, numRuns: 50 });
    expectSameOutput(
      cases.map(([bits, offset, x, colour]) => {
        const ink = colour % 2 ** depth;
        const buffer = `new Uint8Array(new Uint8Array([${bits}]).buffer, ${offset}, 8)`;
        return (
          `print("@" + new Uint8Array(Graphics.createArrayBuffer(10, 12, ${depth}, {msb: true}).setBgColor(1).clear()` +
          `.setColor(${ink}).setBgColor(${ink ^ 1}).drawImage({width: 8, height: 8, buffer: ${buffer}}, ${x}, 0).buffer).join(","));`
        );
      }),
    );
  });

  test("decodeUTF8 gives the same text, for broken input too", () => {
    const inputs = fc.oneof(
      fc.uint8Array({ minLength: 1 }),
      fc.string({ unit: "binary", minLength: 1 }).map((text) => Buffer.from(text)),
    );
    expectSameOutput(
      fc
        .sample(inputs, { seed: SEED, numRuns: 200 })
        .map(
          (bytes) =>
            `print("@" + E.decodeUTF8(${bytesLiteral(bytes)}, undefined, code => "<" + code + ">").split("").map(c => c.charCodeAt(0)).join(","));`,
        ),
    );
  });
});

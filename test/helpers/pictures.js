import { readFileSync, writeFileSync } from "node:fs";
import { PNG } from "pngjs";
import { expect } from "vitest";
import { ownPath } from "../../host/files.js";
import { toPng } from "../../host/picture/picture.js";

/** Reads a PNG back into a picture. Any colour but pure white, black and red is an error. */
export function readPng(bytes) {
  const { width, height, data } = PNG.sync.read(bytes);
  const pixels = Uint8Array.from({ length: width * height }, (_, index) => {
    const pixel = [0xffffffff, 0x000000ff, 0xff0000ff].indexOf(data.readUInt32BE(4 * index));
    if (pixel < 0) throw new Error(`pixel ${index} is not pure white, black or red`);
    return pixel;
  });
  return { width, height, pixels };
}

/** Compares a picture with one in test/golden. Only what the real interpreter drew may replace that. */
export function expectGolden(picture, name, engine) {
  const path = ownPath("test", "golden", `${name}.png`);
  if (process.env.UPDATE_GOLDEN && engine === "espruino") writeFileSync(path, toPng(picture));
  if (!process.env.UPDATE_GOLDEN) expect(differingPixels(picture, readPng(readFileSync(path))), name).toBe(0);
}

export function differingPixels(actual, expected) {
  if (actual.width !== expected.width || actual.height !== expected.height) return Infinity;
  return actual.pixels.reduce((count, pixel, index) => count + (pixel !== expected.pixels[index]), 0);
}

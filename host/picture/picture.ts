import { PNG } from "pngjs";

export const WHITE_PIXEL = 0;
export const BLACK_PIXEL = 1;
export const RED_PIXEL = 2;

const COLOURS = [
  [255, 255, 255],
  [0, 0, 0],
  [255, 0, 0],
];

/** Pixels row by row, each white, black or red. */
export interface Picture {
  width: number;
  height: number;
  pixels: Uint8Array;
}

export function drawPicture(width: number, height: number, pixelAt: (x: number, y: number) => number): Picture {
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) pixels[y * width + x] = pixelAt(x, y);
  }
  return { width, height, pixels };
}

/** Turns a picture in the controller's rows to the way up it is read. */
export function turnUpright(picture: Picture, quarterTurns: number): Picture {
  if (quarterTurns === 0) return picture;
  const { width, height, pixels } = picture;
  const turnedOnce = drawPicture(height, width, (x, y) => pixels[x * width + width - 1 - y]);
  return turnUpright(turnedOnce, quarterTurns - 1);
}

export function toPng({ width, height, pixels }: Picture): Buffer {
  const png = new PNG({ width, height });
  png.data = Buffer.alloc(pixels.length * 3);
  pixels.forEach((pixel, index) => png.data.set(COLOURS[pixel], index * 3));
  return PNG.sync.write(png, { colorType: 2, inputColorType: 2, inputHasAlpha: false });
}

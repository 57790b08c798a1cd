import { tuning, wiring } from "shelfink:target";
import { RED } from "../layout/display-list.js";
import { max, min } from "../math.js";
import type { PackedList } from "../raster/packed-list.js";
import { createPainter, type RowRange } from "../raster/painter.js";
import type { Bitmap } from "../types/natives.js";
import { drive, sendBurst, sendBytes, useSoftwareSpi } from "./bus.js";
import { INVERTED } from "./panel.js";

/** Holds a whole 2.13" frame, or a tenth of the 5.83" one, in about 310 of an nRF52832's 2,630 blocks. */
const BAND_BYTES = 4000;
/** What the display lists may take before the band gives up as much. */
const USUAL_LIST_BYTES = 1150;
/** What painting a second list takes beside the list. */
const SECOND_LIST_BYTES = 700;
const LEAST_BAND_BYTES = 700;

// JavaScript is too slow to touch each byte of a frame. To add bits between bytes, a band is drawn as an image eight
// pixels wide onto a wider canvas, a piece at a time.

function pieceOf(band: Uint8Array, at: number, height: number): Bitmap {
  // The quotes keep the minifier from shortening names of Espruino's that it shortens everywhere else.
  // prettier-ignore
  return { "width": 8, "height": height, buffer: new Uint8Array(band.buffer, at, height) };
}

/** Sends 9-bit words, eight to nine bytes. */
function sendThreeWire(band: Uint8Array): void {
  const pieceBytes = 256;
  const packed = band.length & ~7;
  const canvas = Graphics.createArrayBuffer(9, pieceBytes, 1, { msb: true }).setBgColor(1).clear();
  canvas.setColor(1).setBgColor(0);
  let at = 0;
  while (at < packed) {
    const height = min(pieceBytes, packed - at);
    canvas.drawImage(pieceOf(band, at, height), 1, 0);
    sendBurst(new Uint8Array(canvas.buffer, 0, (9 * height) / 8));
    at += height;
  }
  // Fewer than eight words do not fill whole bytes, and the datasheets do not say that spare bits are ignored.
  while (at < band.length) sendBytes([band[at++]], 1);
}

/** Each pixel is the state of CS and SDA for one clock. In the last of each row CS is high, so that clock is ignored. */
function sendSelectingEachByte(band: Uint8Array): void {
  const pieceBytes = 32;
  const width = wiring.isThreeWire ? 10 : 9;
  const one = 2 * (wiring.chipSelect >> 6) + (1 ^ (wiring.dataLine >> 6));
  const canvas = Graphics.createArrayBuffer(width, pieceBytes, 8, { msb: true });
  canvas.setBgColor(one ^ 2).clear();
  canvas.setColor(one).setBgColor(one ^ 1);
  if (wiring.isThreeWire) canvas.fillRect(0, 0, 0, pieceBytes);
  const pins = [wiring.chipSelect % INVERTED, wiring.dataLine % INVERTED];
  const clock = { clk: wiring.clockLine % INVERTED, clkPol: wiring.clockLine < INVERTED };
  useSoftwareSpi();
  for (let at = 0; at < band.length; at += pieceBytes) {
    const height = min(pieceBytes, band.length - at);
    canvas.drawImage(pieceOf(band, at, height), width - 9, 0);
    shiftOut(pins, clock, new Uint8Array(canvas.buffer, 0, width * height));
  }
}

/** Sends one ink's plane as the data of the last command. */
export type SendPlane = (list: PackedList, ink: number, range?: RowRange) => void;

/** For one display list or two. It takes a band's worth of RAM, for as long as the result is kept. */
export function openFrame(heldBytes: number, first: PackedList, second?: PackedList): SendPlane {
  const listBytes = heldBytes + first.byteCount + (second ? second.byteCount + SECOND_LIST_BYTES : 0);
  const bandBytes = max(LEAST_BAND_BYTES, BAND_BYTES - max(0, listBytes - USUAL_LIST_BYTES));
  const paint = createPainter(Graphics, tuning, bandBytes, (band: Uint8Array): void => {
    if (!wiring.isThreeWire) drive(wiring.dataCommand!, 1);
    if (tuning.selectsEachByte) sendSelectingEachByte(band);
    else if (wiring.isThreeWire) sendThreeWire(band);
    else sendBurst(band);
  });
  // To both controllers a 1 is white in the black plane, and red in the red one.
  return (list: PackedList, ink: number, range?: RowRange): void =>
    paint(list, ink, (ink == RED ? !tuning.flipsRed : tuning.flipsBlack) ? 1 : 0, range);
}

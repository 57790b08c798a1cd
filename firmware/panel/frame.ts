import { mostSpiBytes, panel, wiring } from "shelfink:target";
import { tuning } from "../memory.js";
import { createPainter, type Paint } from "../raster/painter.js";
import { drive, sendBurst, sendBytes, useSoftwareSpi } from "./bus.js";
import { INVERTED } from "./panel.js";

/** Holds a whole 2.13" frame. */
const SMALL_BAND_BYTES = 4000;
/** Holds the 57 rows of a line of the name on the 5.83" panel, which is then drawn once. */
const LARGE_BAND_BYTES = 4617;
/** Text is drawn again for each band that it crosses, so thinner ones would take minutes. */
const LEAST_BAND_ROWS = 16;
const WIDEST_SMALL_PANEL = 400;
/** Of RAM. The smallest build of Espruino has 2,630. */
const MOST_BLOCKS = 2280;
/** Where RAM has no gap for the whole band, Espruino makes it a chain of blocks, of which each holds only this much. */
const BLOCK_BYTES = 9;
/** What painting takes beside the band, most of it for a polygon's points. */
const PAINTING_BLOCKS = 345;

/** What a piece of a band takes on a canvas eight pixels wide. */
const PIECE_BYTES = 256;
/** Where each byte has its own chip select, a pixel is the state of CS and SDA for one clock. */
const CHIP_SELECT_BIT = 2;
/** CS low and SDA high, as Espruino is told them. */
const SELECTED_ONE = (wiring.chipSelect < INVERTED ? 0 : CHIP_SELECT_BIT) | (wiring.dataLine < INVERTED ? 1 : 0);

/**
 * Sends a band with bits between its bytes: 9-bit words, eight to nine bytes; or each byte with a last clock for which CS
 * is high, so that it is ignored. JavaScript is too slow to touch each byte, so the band is drawn as an image eight
 * pixels wide onto a wider canvas, a piece at a time.
 */
function sendWidened(band: Uint8Array): void {
  const selects = !wiring.isThreeWire || tuning.selectsEachByte;
  const bitsPerPixel = selects ? 8 : 1;
  const pieceBytes = PIECE_BYTES / bitsPerPixel;
  const width = 8 + (wiring.isThreeWire ? 1 : 0) + (selects ? 1 : 0);
  const one = selects ? SELECTED_ONE : 1;
  const canvas = Graphics.createArrayBuffer(width, pieceBytes, bitsPerPixel, { msb: true });
  canvas
    .setBgColor(one ^ CHIP_SELECT_BIT)
    .clear()
    .setColor(one)
    .setBgColor(one ^ 1);
  if (wiring.isThreeWire) canvas.fillRect(0, 0, 0, pieceBytes);
  if (selects) useSoftwareSpi();
  if (!wiring.isThreeWire) drive(wiring.dataCommand!, 1);
  const end = selects ? band.length : band.length & ~7;
  for (let at = 0; at < end; at += pieceBytes) {
    const height = Math.min(pieceBytes, end - at);
    // The quotes keep the minifier from shortening names of Espruino's that it shortens everywhere else.
    // prettier-ignore
    const image = { "width": 8, "height": height, buffer: new Uint8Array(band.buffer, at, height) };
    canvas.drawImage(image, +wiring.isThreeWire, 0);
    const piece = new Uint8Array(canvas.buffer, 0, (width * height * bitsPerPixel) >> 3);
    if (selects) {
      const clock = { clk: wiring.clockLine % INVERTED, clkPol: wiring.clockLine < INVERTED };
      shiftOut([wiring.chipSelect % INVERTED, wiring.dataLine % INVERTED], clock, piece);
    } else sendBurst(piece);
  }
  // Fewer than eight words do not fill whole bytes, and the datasheets do not say that spare bits are ignored.
  if (wiring.isThreeWire) for (let at = end; at < band.length; at++) sendBytes([band[at]], 1);
}

/** Gives a function that sends one ink's plane as the data of the last command. Its band takes the RAM that is spare. */
export function openFrame(): Paint {
  const spareBytes = BLOCK_BYTES * (MOST_BLOCKS - PAINTING_BLOCKS - process.memory().usage);
  const usefulBytes = panel.sources > WIDEST_SMALL_PANEL ? LARGE_BAND_BYTES : SMALL_BAND_BYTES;
  const bandBytes = Math.min(Math.max(spareBytes, (LEAST_BAND_ROWS * panel.sources) / 8), usefulBytes, mostSpiBytes);
  const write = wiring.isThreeWire || tuning.selectsEachByte ? sendWidened : sendBurst;
  return createPainter(Graphics, E, tuning, bandBytes, write, wiring.isThreeWire);
}

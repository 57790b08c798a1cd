// What the label is measured beside: a script that draws at fixed places in Espruino's vector font, and sends the
// frame. It checks nothing, stores nothing, fits no text, and is handed its barcode as bars.
import type { Tag } from "../../firmware/api.js";
import { BAR_MARK } from "../../firmware/layout/display-list.js";
import { eanRuns, isEan } from "../../firmware/layout/ean.js";
import type { Image } from "../build/image.js";
import { pretokenise } from "../build/pretokenise.js";
import { stringLiteral } from "../repl-text.js";
import type { Board } from "../target/boards.js";
import type { PanelData } from "../target/panels.js";

const BAND_ROWS = 48;

function ssd1680({ sources, gates, hasRed }: PanelData): string {
  const lastGate = `${(gates - 1) & 255}, ${(gates - 1) >> 8}`;
  return `
    function send(tag) {
      var g = Graphics.createArrayBuffer(${(sources + 7) & ~7}, ${gates}, 1, { msb: true }).setRotation(1);
      draw(g, tag, 1, 0);
      command(0x01, [${lastGate}, 0]);
      command(0x11, [3]);
      command(0x44, [0, ${(sources - 1) >> 3}]);
      command(0x45, [0, 0, ${lastGate}]);
      command(0x3c, [5]);
      command(0x21, [0, 0x80]);
      command(0x18, [0x80]);
      [0x24, 0x26].forEach(function (ram) {
        command(0x4e, [0]);
        command(0x4f, [0, 0]);
        command(ram, new Uint8Array(g.buffer));
        ${hasRed ? "g.setBgColor(0).clear();" : ""}
      });
      command(0x22, [0xf7]);
      command(0x20);
    }`;
}

function ek79686({ sources, gates, hasRed }: PanelData): string {
  return `
    function send(tag) {
      var g = Graphics.createArrayBuffer(${sources}, ${BAND_ROWS}, 1, { msb: true });
      command(0x00, [${hasRed ? 0x8f : 0x9f}]);
      command(0x61, [${[sources >> 8, sources & 255, gates >> 8, gates & 255]}]);
      command(0x50, [${hasRed ? 0x57 : 0x97}]);
      [0x10, 0x13].forEach(function (frame) {
        command(frame);
        g.setBgColor(${hasRed ? "+(frame == 0x10)" : 1}).clear();
        for (var top = 0; top < ${gates}; top += ${BAND_ROWS}) {
          if (frame == ${hasRed ? 0x10 : 0x13}) draw(g, tag, 3, top);
          write(1, new Uint8Array(g.buffer));
        }
      });
      command(0x04);
      setTimeout(function () { command(0x12); }, 200);
    }`;
}

export function plainImage(board: Board, panel: PanelData): Image {
  const { cs, dc, rst, sck, mosi } = board.pins;
  const script = `
    function write(isData, bytes) {
      digitalWrite(${dc}, isData);
      digitalWrite(${cs}, 0);
      SPI1.write(bytes.length && !bytes.buffer ? new Uint8Array(bytes) : bytes);
      digitalWrite(${cs}, 1);
    }
    function command(code, data) {
      write(0, code);
      if (data) write(1, data);
    }
    function draw(g, tag, scale, top) {
      g.setBgColor(1).clear().setColor(0);
      g.setFontVector(16 * scale).drawString(tag.name, 4, 4 - top);
      g.setFontVector(48 * scale).drawString(tag.price, 4, 30 * scale - top);
      g.setFontVector(11 * scale).drawString(tag.small, 4, 86 * scale - top);
      for (var run = 0, x = 108 * scale; run < tag.bars.length; run++) {
        var end = x + scale * tag.bars[run];
        if (!(run & 1)) g.fillRect(x, 84 * scale - top, end - 1, 102 * scale - top);
        x = end;
      }
    }
    ${{ ssd1680, ek79686 }[panel.controller](panel)}
    function show(tag) {
      digitalWrite(${rst}, 0);
      setTimeout(function () {
        digitalWrite(${rst}, 1);
        setTimeout(function () { send(tag); }, 30);
      }, 10);
    }
    digitalWrite(${cs}, 1);
    digitalWrite(${rst}, 1);
    SPI1.setup({ sck: ${sck}, mosi: ${mosi}, baud: 4000000, mode: 0 });`;
  const bytes = pretokenise(script);
  return { board, panel, layouts: [], script, sourceMap: "", bytes, storageBytes: bytes.length };
}

export function plainCall({ name, price, notice, brand, unitPrice, wasPrice, barcode = "" }: Tag): string {
  const small = [brand, unitPrice, wasPrice, barcode].filter(Boolean).join(" ");
  const widths = [...(isEan(barcode) ? eanRuns(barcode) : "")].map((run) => Number(run) % BAR_MARK || BAR_MARK);
  const fields = { name, price: price ?? notice!, small, bars: widths.join("") };
  return `show({${Object.entries(fields).map(([field, text]) => `${field}: ${stringLiteral(text)}`)}})`;
}

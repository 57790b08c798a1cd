import { expect, it } from "vitest";
import { drawPicture } from "../../../host/picture/picture.js";
import { terminalLines } from "../../../host/picture/terminal.js";

const ROOMY = { columns: 80, rows: 24, hasColours: false };

function pictureOf(rows, times = 1) {
  const pixelAt = (x, y) => ".#r".indexOf(rows[Math.floor(y / times)][Math.floor(x / times)]);
  return drawPicture(times * rows[0].length, times * rows.length, pixelAt);
}

const ART = ["#..r", "#..r", "#...", "##..", ".#.."];
const DRAWN = ["┌──┐", "│⣇⠘│", "│⠈⠀│", "└──┘"];

it("gives each pixel a dot where there is room", () => {
  expect(terminalLines(pictureOf(ART), ROOMY)).toEqual(DRAWN);
});

it("shrinks a picture to the room", () => {
  expect(terminalLines(pictureOf(ART, 3), { ...ROOMY, columns: 4 })).toEqual(DRAWN);
  for (const [width, height] of [
    [250, 122],
    [122, 250],
    [648, 480],
  ]) {
    const lines = terminalLines(
      drawPicture(width, height, () => 1),
      ROOMY,
    );
    expect(Math.max(lines[0].length / ROOMY.columns, lines.length / ROOMY.rows)).toBe(1);
  }
});

it("is black or red on white whatever the terminal's own colours", () => {
  const [, line] = terminalLines(pictureOf(ART), { ...ROOMY, hasColours: true });
  expect(line).toBe("│\x1b[38;5;16;48;5;231m⣇\x1b[38;5;160;48;5;231m⠘\x1b[0m│");
});

import type { Board } from "../../target/boards.js";
import { hasPulls } from "../../target/chips.js";
import type { Pins } from "./pins.js";

/** A board's button and LED, where it has them. */
export class Signals {
  isPressed = false;

  constructor(
    private readonly board: Board,
    private readonly pins: Pins,
  ) {}

  get isLit(): boolean {
    const { led } = this.board.pins;
    return typeof led === "number" && this.pins.drivenLevel(led) === Number(!this.board.ledActiveLow);
  }

  /** A pin that has no pull of its own is taken to have a resistor on the board. */
  get buttonLevel(): number | undefined {
    const { chip, pins, buttonActiveLow } = this.board;
    if (this.isPressed) return Number(!buttonActiveLow);
    return hasPulls(chip, pins.button!) ? this.pins.level(pins.button!) : Number(buttonActiveLow);
  }
}

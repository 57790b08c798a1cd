import { buttonLine, ledLine } from "shelfink:target";
import { INVERTED } from "../panel/panel.js";

const FLASHES = 30;
const LIT_MS = 50;
const DARK_MS = 950;

/** Odd while the LED is lit. */
let stepsLeft = 0;

function flash(): void {
  const isLit = stepsLeft & 1;
  digitalWrite(ledLine! % INVERTED, isLit ^ (ledLine! >> 6));
  if (!stepsLeft) return;
  setTimeout(
    (): void => {
      stepsLeft--;
      flash();
    },
    isLit ? LIT_MS : DARK_MS,
  );
}

/** Flashes the LED for half a minute. */
export function find(): void {
  if (ledLine === undefined) throw new Error("this board has no pins.led");
  const isFlashing = stepsLeft;
  stepsLeft = 2 * FLASHES - 1;
  if (!isFlashing) flash();
}

/** Either edge counts, so that a press is seen however short it is. */
export function openSignals(onPress: () => void): void {
  if (ledLine !== undefined) flash();
  if (buttonLine === undefined) return;
  pinMode(buttonLine % INVERTED, buttonLine < INVERTED ? "input_pulldown" : "input_pullup");
  setWatch(onPress, buttonLine % INVERTED, { repeat: true, edge: "both" });
}

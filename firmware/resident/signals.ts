// The button and the LED.
import { stayAwake } from "shelfink:platform";
import { buttonLine, hasFalseEdges, ledLine, watchPullsUp } from "shelfink:target";
import { queue } from "../memory.js";
import { INVERTED } from "../panel/panel.js";
import { setAlarm } from "../queue.js";

const FLASHES = 30;
const LIT_MS = 50;
const DARK_MS = 950;

/** Odd while the LED is lit. */
let stepsLeft = 0;

function flash(): void {
  const isLit = stepsLeft & 1;
  digitalWrite(ledLine! % INVERTED, ledLine! < INVERTED ? isLit : 1 - isLit);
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
  stayAwake();
  if (ledLine === undefined) throw new Error("this board has no pins.led");
  const isFlashing = stepsLeft;
  stepsLeft = 2 * FLASHES - 1;
  if (!isFlashing) flash();
}

/** A press during a refresh is dropped, and so is the bounce of the one that began it. */
export function showPage(): void {
  stayAwake();
  queue.wantsPage = !queue.current;
  setAlarm(0);
}

/** Wi-Fi and the ADC make edges on an ESP32's D36 and D39, and so does the start of a watch. */
function showPageIfPressed(): void {
  if (digitalRead(buttonLine! % INVERTED) == (buttonLine! < INVERTED ? 1 : 0)) showPage();
}

export function openSignals(): void {
  if (ledLine !== undefined) flash();
  if (buttonLine === undefined) return;
  pinMode(buttonLine % INVERTED, buttonLine < INVERTED ? "input_pulldown" : "input_pullup");
  // Either edge counts, so that a press is seen however short it is.
  setWatch(hasFalseEdges ? showPageIfPressed : showPage, buttonLine % INVERTED, { repeat: true, edge: "both" });
  if (watchPullsUp && buttonLine < INVERTED) pinMode(buttonLine, "input_pulldown");
}

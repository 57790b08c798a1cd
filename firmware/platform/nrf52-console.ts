// Espruino starts the UART if an adapter is there at the start, and never stops it. It draws a hundred times the label's
// average. Espruino's pin calls would take RX from the UART, so this goes to the registers.

const UART_ENABLE = 0x40002500;
const UART_TX_PIN = 0x4000250c;
const UART_RX_PIN = 0x40002514;
const GPIO_IN = 0x50000510;
const GPIO_PIN_CONFIG = 0x50000700;
const GPIO_PORT_BYTES = 0x300;
const PINS_A_PORT = 32;
const INPUT = 0;
const INPUT_PULLED_DOWN = 4;
const BAUD = 9600;
/** Just under the time after which Espruino wakes anyway, to feed the watchdog. */
const LOOK_MS = 115000;
/** A byte on its way holds RX low for up to a millisecond at a time. */
const SAMPLES = 30;

function lookForAdapter(tx: number, rx: number): void {
  const port = GPIO_PORT_BYTES * Math.floor(rx / PINS_A_PORT);
  const bit = rx % PINS_A_PORT;
  const config = GPIO_PIN_CONFIG + port + 4 * bit;
  const isHigh = (): number => (peek32(GPIO_IN + port) >> bit) & 1;
  if (!peek32(UART_ENABLE)) {
    if (isHigh()) Serial1.setup(BAUD, { tx, rx });
    return;
  }
  // A line that nothing drives stays low once it has been pulled down.
  poke32(config, INPUT_PULLED_DOWN);
  poke32(config, INPUT);
  for (let sample = 0; sample < SAMPLES; sample++) if (isHigh()) return;
  Serial1.unsetup();
  poke32(config, INPUT_PULLED_DOWN);
}

/** Keeps the UART on while an adapter holds RX high, and off otherwise. */
export function followAdapter(): void {
  if (peek32(UART_ENABLE)) setInterval(lookForAdapter, LOOK_MS, peek32(UART_TX_PIN), peek32(UART_RX_PIN));
}

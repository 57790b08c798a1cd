import type { Recorder } from "../board/recorder.js";
import type { World } from "../world.js";

// The console's pins are those of every built-in nRF52 board.
const TX_PIN = 6;
const RX_PIN = 8;
const UART_ENABLE = 0x40002500;
const UART_TX_PIN = 0x4000250c;
const UART_RX_PIN = 0x40002514;
const SPIM_ENABLE = 0x40003500;
const GPIO_IN = 0x50000510;
const RX_CONFIG = 0x50000700 + 4 * RX_PIN;
const PULL_DOWN = 4;
const UART_IS_ENABLED = 4;
const DISCONNECTED = 0xffffffff;

/** The UART and the SPIM of an nRF52, as far as the firmware reaches past Espruino to their registers. For one boot. */
export class Nrf52Registers {
  readonly startedWithUart: boolean;
  isUartOn: boolean;
  isSpimEnabled = false;
  /** A line that nothing drives keeps its level. */
  private rxLevel: number;
  private isRxPulledDown = false;

  constructor(
    private readonly world: World,
    private readonly recorder: Recorder,
  ) {
    this.isUartOn = this.startedWithUart = world.hasAdapter;
    this.rxLevel = Number(world.hasAdapter);
  }

  peek(address: number): number {
    if (address === UART_ENABLE) return this.isUartOn ? UART_IS_ENABLED : 0;
    if (address === UART_TX_PIN) return this.isUartOn ? TX_PIN : DISCONNECTED;
    if (address === UART_RX_PIN) return this.isUartOn ? RX_PIN : DISCONNECTED;
    if (address === GPIO_IN) return this.settleRx() << RX_PIN;
    throw new Error(`the model has no register at 0x${address.toString(16)}`);
  }

  poke(address: number, value: number): void {
    if (address === SPIM_ENABLE) this.isSpimEnabled = value !== 0;
    else if (address === RX_CONFIG) this.isRxPulledDown = value === PULL_DOWN;
    else throw new Error(`the model has no register at 0x${address.toString(16)}`);
    this.settleRx();
  }

  startUart(tx: number, rx: number): void {
    if (tx !== TX_PIN || rx !== RX_PIN) this.recorder.violation("the UART was set up on the wrong pins");
    this.isUartOn = true;
    this.isRxPulledDown = false;
  }

  private settleRx(): number {
    if (this.world.hasAdapter || this.isRxPulledDown) this.rxLevel = Number(this.world.hasAdapter);
    return this.rxLevel;
  }
}

import { STATE_FILE } from "../../../firmware/state/page.js";
import { BluetoothStack, type Service } from "../radio/bluetooth.js";
import type { Hardware } from "../board/hardware.js";
import type { PowerStep } from "../board/fuse.js";
import { Nrf52Registers } from "./nrf52-registers.js";
import { WifiStack } from "../radio/wifi.js";

/** Why a chip stopped running its code. */
export type Halt = "power cut" | "watchdog" | "reboot" | "deep sleep";

/** Unwinds the firmware's stack when its chip stops. */
export class Halted extends Error {}

const LONGEST_DEEP_SLEEP_US = 2 ** 31 - 1;
const WOKEN_BY_TIMER = 4;
/** From the address of Storage in an ESP32's flash to where it is read. The real distance is not fixed. */
const ESP32_WINDOW_SHIFT = 0x3f100000;
/** Time stands still while code runs, so this many looks at the clock stand for a loop that never ends. */
const MOST_LOOKS_IN_ONE_WAKE = 200;

/** The calls of Espruino that concern the chip itself, for one boot: its clock, flash, supply, radio and sleep. */
export class Chip {
  halt: Halt | undefined;
  watchdogSeconds: number | undefined;
  readonly bluetooth: BluetoothStack;
  readonly wifi: WifiStack;
  /** Only on an nRF52. */
  readonly registers: Nrf52Registers | undefined;
  deepSleepMs = 0;
  private looksAtClock = 0;

  constructor(
    protected readonly parts: Hardware,
    private readonly lastHalt: Halt,
  ) {
    this.bluetooth = new BluetoothStack(parts.recorder);
    this.wifi = new WifiStack(parts);
    if (parts.board.chip !== "esp32") this.registers = new Nrf52Registers(parts.world, parts.recorder);
  }

  get isUartOn(): boolean {
    return this.registers?.isUartOn ?? false;
  }

  getTime(): number {
    if (++this.looksAtClock > MOST_LOOKS_IN_ONE_WAKE) {
      if (!this.watchdogSeconds) throw new Error("the firmware hangs, and has no watchdog");
      this.parts.clock.advance(1000 * this.watchdogSeconds);
      this.stop("watchdog");
    }
    return (this.parts.clock.now + this.parts.timeOffsetMs) / 1000;
  }

  setTime(seconds: number): void {
    this.parts.timeOffsetMs = 1000 * seconds - this.parts.clock.now;
  }

  enableWatchdog(seconds: number): void {
    this.watchdogSeconds = seconds;
  }

  reboot(): void {
    this.stop("reboot");
  }

  getAnalogVRef(): number {
    this.requireChip("nrf52", "E.getAnalogVRef");
    return this.parts.world.supplyMillivolts / 1000;
  }

  peek32(address: number): number {
    this.requireChip("nrf52", "such register");
    return this.registers!.peek(address);
  }

  poke32(address: number, value: number): void {
    this.requireChip("nrf52", "such register");
    this.registers!.poke(address, value);
  }

  startUart(tx: number, rx: number): void {
    this.registers!.startUart(tx, rx);
  }

  stopUart(): void {
    this.registers!.isUartOn = false;
  }

  setAdvertising(intervalMs: number, packet: Uint8Array): void {
    this.bluetooth.setAdvertising(intervalMs, packet);
  }

  setServices(service: Service | null, hasUart: boolean): void {
    this.bluetooth.setServices(service, hasUart);
  }

  updateService(service: string, characteristic: string, value: Uint8Array): void {
    this.bluetooth.updateService(service, characteristic, value);
  }

  disconnect(): void {
    this.bluetooth.isConnected = false;
  }

  sleepBluetooth(): void {
    this.bluetooth.sleep();
  }

  requireSha256(): void {
    if (!this.parts.board.sha256) throw new Error("this board's Espruino has no SHA256");
  }

  setTelnet(mode: string): void {
    this.wifi.hasTelnet = mode !== "off";
  }

  joinWifi(ssid: string, passphrase: string): ReturnType<WifiStack["join"]> {
    this.requireChip("esp32", "Wifi");
    return this.wifi.join(ssid, passphrase);
  }

  leaveWifi(): void {
    this.wifi.leave();
  }

  stopAccessPoint(): void {
    this.wifi.stopAccessPoint();
  }

  restoreWifi(): void {
    this.wifi.restore();
  }

  openSocket(host: string): boolean {
    return this.wifi.openSocket(host);
  }

  closeSocket(): void {
    this.wifi.openSockets--;
  }

  getWakeupCause(): number {
    this.requireChip("esp32", "ESP32");
    return this.lastHalt === "deep sleep" ? WOKEN_BY_TIMER : 0;
  }

  deepSleep(microseconds: number): void {
    this.requireChip("esp32", "ESP32");
    if (!(microseconds > 0 && microseconds <= LONGEST_DEEP_SLEEP_US)) {
      throw new Error(`a deep sleep of ${microseconds} µs, which is no positive 32-bit integer`);
    }
    this.deepSleepMs = microseconds / 1000;
    this.stop("deep sleep");
  }

  /** Where the CPU reads a flash address; or, with none, the state file, which is the only one asked about. */
  mappedAddress(address: number | null): number {
    const { board, storage } = this.parts;
    return (address ?? storage.addressOf(STATE_FILE)) + (board.chip === "esp32" ? ESP32_WINDOW_SHIFT : 0);
  }

  createFile(name: string, size: number): void {
    this.changeFlash("flash write", (progress) => this.parts.storage.create(name, size, progress));
  }

  eraseFile(name: string): void {
    this.changeFlash("flash write", () => this.parts.storage.remove(name));
  }

  writeFlash(address: number, bytes: Uint8Array): void {
    this.changeFlash("flash write", (progress) => this.parts.storage.write(address, bytes, progress));
  }

  erasePage(address: number): void {
    this.changeFlash("flash erase", (progress) => this.parts.storage.erasePage(address, progress));
  }

  /** Call it each time that the interpreter is about to run. */
  wake(): void {
    this.looksAtClock = 0;
  }

  protected passStep(step: PowerStep): void {
    if (this.parts.fuse.blows(step)) this.stop("power cut");
  }

  private changeFlash(step: PowerStep, change: (progress?: number) => void): void {
    const { fuse } = this.parts;
    if (!fuse.blows(step)) return change();
    change(fuse.progress);
    this.stop("power cut");
  }

  private requireChip(family: string, call: string): void {
    if (!this.parts.board.chip.startsWith(family)) throw new Error(`this chip has no ${call}`);
  }

  private stop(halt: Halt): never {
    this.halt = halt;
    throw new Halted(halt);
  }
}

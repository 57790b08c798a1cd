import { WIFI_FILE } from "../../../firmware/build.js";
import type { Hardware } from "../board/hardware.js";

/** Assumed, with the lease of an address. */
const JOIN_MS = 2000;
/** Espruino drops the rest of each without a word. */
const KEPT_SSID_BYTES = 31;
const KEPT_PASSPHRASE_BYTES = 63;
/** The bits of a mode. */
const STATION = 1;
const ACCESS_POINT = 2;

function savedMode(file: Buffer | undefined): number | undefined {
  try {
    return Number(JSON.parse(String(file)).mode ?? 0);
  } catch {
    return undefined;
  }
}

/** The Wi-Fi of Espruino 2v27 to 2v29 on an ESP32, for one boot. Its sockets are real, and reach this computer alone. */
export class WifiStack {
  openSockets = 0;
  hasTelnet = true;
  private mode = ACCESS_POINT;
  private isStarted = false;
  private isJoined = false;
  private tries = 0;

  constructor(private readonly parts: Pick<Hardware, "world" | "recorder" | "storage">) {}

  /** Leaving a network does not turn the radio off. */
  get isOn(): boolean {
    return this.isStarted && this.mode !== 0;
  }

  get hasAccessPoint(): boolean {
    return this.isStarted && (this.mode & ACCESS_POINT) !== 0;
  }

  /** Espruino also does this itself, just after the boot code. */
  restore(): void {
    this.start(savedMode(this.parts.storage.read(WIFI_FILE)) ?? this.mode);
  }

  stopAccessPoint(): void {
    this.mode &= ~ACCESS_POINT;
  }

  /** One try: when it ends, and why it failed if it did; or nothing, where the network never answers. */
  join(ssid: string, passphrase: string): [milliseconds: number, cause: string | null] | null {
    this.start(this.mode | STATION);
    if (this.parts.world.accessPoint?.isSilent) return null;
    const cause = this.refusal(ssid.slice(0, KEPT_SSID_BYTES), passphrase.slice(0, KEPT_PASSPHRASE_BYTES));
    this.isJoined = cause === null;
    return [JOIN_MS, cause];
  }

  leave(): void {
    this.isJoined = false;
  }

  /** Returns whether the host can be reached. */
  openSocket(host: string): boolean {
    const isReachable = this.isOn && this.isJoined && /^(localhost|127(\.\d{1,3}){3})$/.test(host);
    if (isReachable) this.openSockets++;
    return isReachable;
  }

  private refusal(ssid: string, passphrase: string): string | null {
    const { accessPoint } = this.parts.world;
    if (accessPoint?.ssid !== ssid) return "NO_AP_FOUND";
    if (this.tries++ < (accessPoint.missedTries ?? 0)) return "AUTH_EXPIRE";
    return accessPoint.passphrase === passphrase ? null : "4WAY_HANDSHAKE_TIMEOUT";
  }

  private start(mode: number): void {
    const { recorder } = this.parts;
    this.mode = mode;
    this.isStarted = true;
    if (this.hasAccessPoint) recorder.violation("Espruino's access point was opened");
    if (this.isOn && this.hasTelnet) recorder.violation("Wi-Fi was turned on while Telnet offers the REPL");
  }
}

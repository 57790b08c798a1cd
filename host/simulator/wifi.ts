import type { Recorder } from "./recorder.js";
import type { World } from "./world.js";

/** Assumed, with the lease of an address. */
const JOIN_MS = 2000;

/** Espruino's Wi-Fi on an ESP32, for one boot. Its sockets are real, and reach this computer alone. */
export class WifiStack {
  isOn = false;
  openSockets = 0;
  hasTelnet = true;

  constructor(
    private readonly world: World,
    private readonly recorder: Recorder,
  ) {}

  /** When the callback comes, and with what problem; or nothing, where the network never answers. */
  join(ssid: string, passphrase: string): [milliseconds: number, problem: string | null] | null {
    const { accessPoint } = this.world;
    this.isOn = true;
    if (this.hasTelnet) this.recorder.violation("Wi-Fi was turned on while Telnet offers the REPL");
    if (accessPoint?.isSilent) return null;
    if (accessPoint?.ssid !== ssid) return [JOIN_MS, "NO_AP_FOUND"];
    return [JOIN_MS, accessPoint.passphrase === passphrase ? null : "4WAY_HANDSHAKE_TIMEOUT"];
  }

  /** Returns whether the host can be reached. */
  openSocket(host: string): boolean {
    const isReachable = this.isOn && /^(localhost|127(\.\d{1,3}){3})$/.test(host);
    if (isReachable) this.openSockets++;
    return isReachable;
  }
}

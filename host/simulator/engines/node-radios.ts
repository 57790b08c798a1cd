import { createHash } from "node:crypto";
import { EventEmitter } from "node:events";
import { connect, type Socket } from "node:net";
import type { Service } from "../radio/bluetooth.js";
import { hashCycles } from "../energy/cycles.js";
import type { Machine } from "../mcu/machine.js";

type Listener = (value?: unknown) => void;
type Services = Record<string, Record<string, Partial<Service> & { value?: string; onWrite?: Listener }>>;

/** What `E.toString` and `SHA256` make of their arguments. */
export function bytesOf(part: unknown): Buffer {
  if (typeof part === "number") return Buffer.of(part);
  if (typeof part === "string") return Buffer.from(part, "latin1");
  return Array.isArray(part) ? Buffer.concat(part.map(bytesOf)) : Buffer.from(part as ArrayBuffer);
}

function firstOf(services: Services): [string, string, Services[string][string]] | undefined {
  const [service] = Object.keys(services);
  return service ? [service, ...Object.entries(services[service])[0]] : undefined;
}

/** Stand-ins for Espruino's Bluetooth, Wi-Fi and sockets. What a socket hears waits for `deliver`. */
export class NodeRadios {
  private readonly sockets: Socket[] = [];
  private readonly events: (() => void)[] = [];
  private readonly listeners: { connect?: Listener; write?: Listener } = {};

  constructor(
    private readonly machine: () => Machine,
    private readonly spend?: (cycles: number) => void,
  ) {}

  get globals(): object {
    const { machine, listeners } = this;
    const NRF = {
      setServices(services: Services, options?: { uart?: boolean }): void {
        const [service, characteristic, fields] = firstOf(services) ?? [];
        listeners.write = fields?.onWrite;
        machine().setServices(
          fields ? { ...fields, service: service!, characteristic: characteristic! } : null,
          options?.uart ?? true,
        );
      },
      updateServices(services: Services): void {
        const [service, characteristic, { value }] = firstOf(services)!;
        machine().updateService(service, characteristic, bytesOf(value));
      },
      setAdvertising: (packet: ArrayBuffer, { interval }: { interval: number }): void =>
        machine().setAdvertising(interval, bytesOf(packet)),
      on: (_event: "connect", listener: Listener): unknown => (listeners.connect = listener),
      disconnect: (): void => machine().disconnect(),
      sleep: (): void => machine().sleepBluetooth(),
    };
    const $radio = {
      connect: (address: string): void => listeners.connect?.(address),
      write: (event: object): void => listeners.write?.(event),
      deliver: (): void => this.events.splice(0).forEach((event) => event()),
    };
    return { NRF, $radio };
  }

  libraries(setTimeout: (callback: () => void, milliseconds: number) => void): object {
    const { machine, spend } = this;
    return {
      crypto: {
        SHA256(message: unknown): ArrayBuffer {
          const bytes = bytesOf(message);
          machine().requireSha256();
          spend?.(hashCycles(bytes.length));
          return new Uint8Array(createHash("sha256").update(bytes).digest()).buffer;
        },
      },
      TelnetServer: { setOptions: ({ mode }: { mode: string }): void => machine().setTelnet(mode) },
      Wifi: this.wifi(setTimeout),
      net: { connect: (to: { host: string; port: number }, onOpen: Listener): object => this.openSocket(to, onOpen) },
    };
  }

  close(): void {
    this.sockets.forEach((socket) => socket.destroy());
  }

  private wifi(setTimeout: (callback: () => void, milliseconds: number) => void): object {
    const { machine } = this;
    const wifi = new EventEmitter();
    return Object.assign(wifi, {
      connect(ssid: string, { password }: { password: string }, onJoined: Listener): void {
        const outcome = machine().joinWifi(ssid, password);
        if (!outcome) return;
        const [milliseconds, cause] = outcome;
        setTimeout(() => (cause ? wifi.emit("disconnected", { msg: cause }) : onJoined(null)), milliseconds);
      },
      disconnect: (): void => machine().leaveWifi(),
      stopAP: (): void => machine().stopAccessPoint(),
      restore: (): void => machine().restoreWifi(),
    });
  }

  private openSocket({ host, port }: { host: string; port: number }, onOpen: Listener): object {
    if (!this.machine().openSocket(host)) throw new Error("Unable to locate host");
    const socket = connect({ host, port, family: 4, noDelay: true }).setEncoding("latin1");
    const on = (event: string, listener: Listener): unknown =>
      socket.on(event, (value) => this.events.push(() => listener(value)));
    this.sockets.push(socket);
    on("connect", onOpen);
    on("close", () => this.machine().closeSocket());
    return {
      on,
      write(bytes: string): void {
        if (!socket.writable) throw new Error("This socket is closed");
        socket.write(bytes, "latin1");
      },
      end: (): unknown => socket.destroySoon(),
    };
  }
}

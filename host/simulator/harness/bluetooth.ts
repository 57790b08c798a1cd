import { send } from "./pipes.js";
import { held, sample } from "./ram.js";

type Services = Record<string, Record<string, Record<string, unknown> & { value: string; onWrite: Listener }>>;

const listeners: Record<string, Listener> = {};
const firstKey = (fields: object): string => Object.keys(fields)[0];
// Espruino holds on to the services, the advert and their options, so these do too.
global.NRF = {
  setServices(services: Services, options: { uart?: boolean }): void {
    const service = firstKey(services);
    const characteristic = service && firstKey(services[service]);
    const fields = service && services[service][characteristic];
    held.s = services;
    held.o = options;
    if (fields) listeners.w = fields.onWrite;
    const given = fields && { readable: fields.readable, writable: fields.writable, maxLen: fields.maxLen };
    send("setServices", [given ? Object.assign(given, { service, characteristic }) : null, options.uart !== false]);
  },
  updateServices(services: Services): void {
    const service = firstKey(services);
    const characteristic = firstKey(services[service]);
    sample();
    send("updateService", [service, characteristic], services[service][characteristic].value);
  },
  setAdvertising(packet: Uint8Array, options: Record<string, number>): void {
    held.a = packet;
    held.i = options;
    send("setAdvertising", [options.interval], packet);
  },
  on: (_event: string, listener: Listener): unknown => (listeners.c = listener),
  disconnect: (): void => send("disconnect", []),
  sleep: (): void => send("sleepBluetooth", []),
};
global.$radio = {
  connect: (address: string): unknown => listeners.c && listeners.c(address),
  write: (event: object): void => listeners.w(event),
  // Its own idle loop serves the sockets.
  deliver: (): void => {},
};

// The GATT service and the advert of an nRF52.
import { advertMs } from "shelfink:target";
import { ANSWER_BYTES, UUID } from "./format.js";

/** Flags for a discoverable device with no classic Bluetooth, then 27 bytes of data under Espruino's company id. */
const ADVERT_HEADER = "\x02\x01\x06\x1b\xff\x90\x05";

function serviceWith(characteristic: Characteristic): Services {
  const service: Services[string] = {};
  const services: Services = {};
  service[UUID] = characteristic;
  services[UUID] = service;
  return services;
}

/** Takes the place of Espruino's UART service, which would give anyone the REPL. */
export function serve(onWrite: NonNullable<Characteristic["onWrite"]>): void {
  NRF.setServices(serviceWith({ readable: true, writable: true, maxLen: ANSWER_BYTES, onWrite }), { uart: false });
  // Services change only once no one is connected.
  NRF.disconnect();
  NRF.on("connect", onWrite);
}

export function advertise(report: string, answer: string): void {
  NRF.setAdvertising(E.toArrayBuffer(ADVERT_HEADER + report), { interval: advertMs });
  NRF.updateServices(serviceWith({ value: answer }));
}

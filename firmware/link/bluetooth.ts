// The GATT service and the advert of an nRF52.
import { advertMs } from "shelfink:target";
import { ANSWER_BYTES, REPORT_BYTES, UUID } from "./format.js";

function serviceWith(characteristic: Characteristic): Services {
  const service: Services[string] = {};
  const services: Services = {};
  service[UUID] = characteristic;
  services[UUID] = service;
  return services;
}

/** Takes the place of Espruino's UART service, which would give anyone the REPL. */
export function serve(onWrite: Characteristic["onWrite"]): void {
  NRF.setServices(serviceWith({ readable: true, writable: true, maxLen: ANSWER_BYTES, onWrite }), { uart: false });
  // Services change only once no one is connected.
  NRF.disconnect();
  NRF.on("connect", onWrite!);
}

export function advertise(report: string, answer: string): void {
  // Flags for a discoverable device with no classic Bluetooth, then manufacturer data under Espruino's company id.
  const advert = E.toString(2, 1, 6, REPORT_BYTES + 3, 0xff, 0x90, 0x05, report);
  NRF.setAdvertising(E.toArrayBuffer(advert), { interval: advertMs });
  NRF.updateServices(serviceWith({ value: answer }));
}

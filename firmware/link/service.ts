import { UUID } from "./format.js";

/** The label's one GATT service, as Espruino takes it. */
export function serviceWith(characteristic: Characteristic): Services {
  const service: Services[string] = {};
  const services: Services = {};
  service[UUID] = characteristic;
  services[UUID] = service;
  return services;
}

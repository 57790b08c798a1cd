import { ShelfinkError } from "../errors.js";
import { Radio } from "../link/bluetooth.js";
import { Broker } from "../link/broker.js";
import { openWireChannel } from "../serial/wire-channel.js";
import { describeLabel } from "../shop/names.js";
import { bluetoothRoute, brokerRoute, isOnBluetooth, wireRoute, type Route } from "../shop/routes.js";
import type { LabelRecord, Shop } from "../shop/shop.js";
import { brokerAddressOf, type BrokerFlags } from "./broker-options.js";
import { tell } from "./messages.js";

export interface RouteFlags extends BrokerFlags {
  shop?: string;
  label?: string[];
  /** True where it has no value. */
  port?: string | true;
  timeout: number;
  json?: boolean;
}

/** Opens the route that the flags choose, and gives those of the labels that the command is then about. */
export async function openRoute(
  shop: Shop,
  labels: LabelRecord[],
  flags: RouteFlags,
): Promise<{ route?: Route; labels: LabelRecord[] }> {
  if (flags.port) {
    const route = await wireRoute(await openWireChannel(flags.port === true ? undefined : flags.port), shop);
    if (labels.some(route.reaches)) return { route, labels: [route.label] };
    await route.close();
    throw new ShelfinkError(`the label on that port is ${describeLabel(route.label)}, which --label does not name`);
  }
  const address = brokerAddressOf(flags);
  if (address) return { route: brokerRoute(await Broker.open(address, { warn: tell }), tell), labels };
  if (!labels.some(isOnBluetooth)) return { labels };
  const radio = await Radio.open({ warn: tell }).catch((error) => {
    throw error instanceof ShelfinkError ? new ShelfinkError(`${error.message}; --broker and --port need none`) : error;
  });
  return { route: bluetoothRoute(radio), labels };
}

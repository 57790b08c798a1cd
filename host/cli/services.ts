// The two commands that run until they are stopped.
import { UsageError } from "../errors.js";
import { Radio } from "../link/bluetooth.js";
import { Broker, describeBroker, type BrokerAddress } from "../link/broker.js";
import { startGateway } from "../link/gateway.js";
import { ClockSetter } from "../shop/clock-setter.js";
import { Shop } from "../shop/shop.js";
import { answerReports } from "../shop/timekeeper.js";
import { brokerAddressOf, type BrokerFlags } from "./broker-options.js";
import { tell } from "./messages.js";

function requireAddress(flags: BrokerFlags): BrokerAddress {
  const address = brokerAddressOf(flags);
  if (!address) throw new UsageError("give --broker, such as mqtt://192.168.1.5");
  return address;
}

async function serve(address: BrokerAddress, work: (broker: Broker) => Promise<void>): Promise<void> {
  const broker = await Broker.open(address, { isPatient: true, warn: tell });
  await work(broker).finally(() => broker.close());
}

function untilStopped(what: string, address: BrokerAddress): Promise<unknown> {
  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  tell(`the ${what} is running, on the broker ${describeBroker(address)}`);
  return stopped;
}

export async function gateway(flags: BrokerFlags): Promise<void> {
  const address = requireAddress(flags);
  const radio = await Radio.open({ warn: tell });
  await serve(address, async (broker) => {
    const running = await startGateway(radio, broker, tell);
    await untilStopped("gateway", address);
    await running.close();
  }).finally(() => radio.close());
}

export async function timekeeper(flags: BrokerFlags & { shop?: string }): Promise<void> {
  const address = requireAddress(flags);
  const clocks = new ClockSetter(Shop.open(flags.shop));
  await serve(address, async (broker) => {
    answerReports(broker, (report) => clocks.answer(report), tell);
    await broker.watch(["+"], ["report"]);
    await untilStopped("timekeeper", address);
  });
}

import { InvalidArgumentError, Option, type Command } from "commander";
import { fontOption, jsonOption, portArgument, repeated, shopOption } from "./options.js";
import { productCommand } from "./product-options.js";

const MOST_SECONDS = 86400;
const MOST_FACTOR = 1_000_000;
const BROKER_FLAGS = ["broker", "user", "passwordFile", "ca"];

function numberArgument(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

function withBroker(command: Command): Command {
  return command
    .option("--broker <url>", "mqtt://host or mqtts://host (default: $SHELFINK_BROKER)")
    .option("--user <name>", "at the broker (default: $SHELFINK_BROKER_USER)")
    .option("--password-file <file>", "holds that user's password (default: $SHELFINK_BROKER_PASSWORD)")
    .option("--ca <file>", "the certificate to trust for mqtts (default: $SHELFINK_BROKER_CA, or Node's own)");
}

function withRoutes(command: Command): Command {
  const port = new Option(
    "--port [port]",
    "the one label on a serial device or tcp://host:port; alone, the only USB port",
  );
  return withBroker(command)
    .addOption(port.argParser(portArgument).conflicts(BROKER_FLAGS))
    .addOption(shopOption)
    .addOption(repeated("--label <label>", "only this one, by id or name"))
    .addOption(jsonOption)
    .addHelpText("after", "\nWith no --broker and no --port, it uses this computer's Bluetooth.");
}

/** Adds the commands that keep a shop's labels up to date. */
export function addShopCommands(program: Command): void {
  const seconds = numberArgument(0, MOST_SECONDS);
  withRoutes(productCommand(program, "push", "send each product to the labels that are bound to it"))
    .addOption(fontOption)
    .option("--dry-run", "show what would change, and send nothing")
    .option("--max-factor <factor>", "hold back a price that moves by more", numberArgument(1, MOST_FACTOR), 3)
    .addOption(repeated("--confirm <sku>", "send this product's price however far it moved"))
    .option("--confirm-all", "hold nothing back")
    .option("--timeout <seconds>", "stop waiting once no label has come further for this long", seconds, 90)
    .action(async (file, flags) => (await import("./push.js")).push(file, flags));

  withRoutes(program.command("status").description("list the labels, and mark those that need attention"))
    .option("--timeout <seconds>", "how long to listen at most", seconds, 30)
    .addOption(new Option("--offline", "list what was last heard").conflicts(["port", ...BROKER_FLAGS]))
    .action(async (flags) => (await import("./status.js")).status(flags));

  program
    .command("bind")
    .description("choose the product that a label shows")
    .argument("[label]", "its id or name")
    .argument("[sku]", "as the product file has it")
    .option("--file <file>", "many at once: a table with the columns label and sku")
    .addOption(shopOption)
    .action(async (label, sku, flags) => (await import("./bind.js")).bind(label, sku, flags));

  const removals = [
    ["unbind", "take labels' products off them, so that the next push leaves them white"],
    ["forget", "take labels off the shop's list"],
  ] as const;
  for (const [name, description] of removals) {
    program
      .command(name)
      .description(description)
      .argument("<labels...>", "their ids or names")
      .addOption(shopOption)
      .action(async (labels, flags) => (await import("./bind.js"))[name](labels, flags));
  }

  withBroker(program.command("gateway"))
    .description("carry frames from a broker to the Bluetooth labels in reach; needs no key")
    .action(async (flags) => (await import("./services.js")).gateway(flags));

  withBroker(program.command("timekeeper"))
    .description("keep labels' clocks right through a broker")
    .addOption(shopOption)
    .action(async (flags) => (await import("./services.js")).timekeeper(flags));
}

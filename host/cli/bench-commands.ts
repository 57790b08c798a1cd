import { InvalidArgumentError, Option, type Command } from "commander";
import { jsonOption, outOption, portArgument, shopOption, withImage, withSimulation } from "./options.js";
import { timeZoneArgument } from "./product-options.js";

const MOST_TEXT_LENGTH = 200;

function textArgument(text: string): string {
  if (text.trim() && text.length <= MOST_TEXT_LENGTH && !/\p{Cc}/u.test(text)) return text.trim();
  throw new InvalidArgumentError(`Give one line of up to ${MOST_TEXT_LENGTH} characters.`);
}

/** Adds the commands that get an image onto one board, and work with it there. */
export function addBenchCommands(program: Command): void {
  withImage(program.command("build").description("write the firmware image for one board and one panel"))
    .addOption(outOption)
    .addOption(jsonOption)
    .action(async (options) => (await import("./build.js")).build(options));

  const portOption = new Option("--port <port>", "a serial device or tcp://host:port; by default the only USB port");
  portOption.argParser(portArgument);
  withImage(program.command("flash").description("put the firmware, its key and the time on a board"))
    .addOption(portOption)
    .addOption(shopOption)
    .option("--name <name>", "what to call the label, such as its place on the shelf", textArgument)
    .option("--sku <sku>", "the product that it is to show", textArgument)
    .option("--timezone <zone>", "the shop's, such as Europe/Berlin; by default this computer's", timeZoneArgument)
    .option("--bench", "write all the bench calls, even if the state is then not safe from a power cut")
    .option("--erase", "erase your own files in the board's Storage")
    .option("--take-over", "replace another shop's key")
    .optionsGroup("An ESP32's network:")
    .option("--wifi <ssid>", "the Wi-Fi to join")
    .option("--broker <url>", "the MQTT broker to visit: mqtt://[user@]host[:port]")
    .option("--wifi-password-file <file>", "holds the Wi-Fi's password (default: $SHELFINK_WIFI_PASSWORD)")
    .option("--label-password-file <file>", "holds the broker user's password (default: $SHELFINK_LABEL_PASSWORD)")
    .action(async (options) => (await import("./flash.js")).flash(options));

  const repl = program
    .command("repl")
    .description("open a board's console, or with --simulate a modelled label's")
    .addOption(portOption)
    .addOption(shopOption)
    .option("--build <folder>", "what build wrote for this board, if flash did not put the image there");
  withSimulation(repl, "type at a modelled label, and see its glass", ["port", "shop", "build"]).action(
    async (options) =>
      options.simulate
        ? (await import("./repl-simulated.js")).simulatedRepl(options)
        : (await import("./repl.js")).repl(options),
  );

  program
    .command("locate")
    .description("trace a saved error to the firmware's sources")
    .argument("<file>", "what the board printed")
    .option("--build <folder>", "what build wrote for that board", "out")
    .action(async (file, options) => (await import("./repl.js")).locate(file, options));
}

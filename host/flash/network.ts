// The Wi-Fi network and the broker of an ESP32 label. No message here may quote a password, or a URL that could hold one.
import type { Network } from "../../firmware/state/page.js";
import { UsageError } from "../errors.js";
import { decodeText, readUserFile } from "../files.js";
import { toUtf8Bytes } from "../natives/strings.js";

const MQTT_PORT = 1883;
// Wi-Fi allows one more byte in each, which Espruino drops without a word.
const MOST_SSID_BYTES = 31;
const PASSPHRASE_BYTES = [8, 63];
/** Of the broker's host, user and password each, so that the state's page keeps its room for tags. */
const MOST_BROKER_BYTES = 100;
const MAX_FILE_BYTES = 1024;

export interface NetworkOptions {
  wifi?: string;
  broker?: string;
  wifiPasswordFile?: string;
  labelPasswordFile?: string;
}

/** Spaces may be part of a password, so only the ends of lines go. */
function passwordFrom(file: string | undefined, variable: string, flag: string, what: string): string {
  const text = file && decodeText(readUserFile(file, MAX_FILE_BYTES, "a file that holds the password alone"), file);
  const password = file ? text!.replace(/[\r\n]\s*$/, "") : process.env[variable];
  if (password === undefined) throw new UsageError(`give ${what} in ${variable} or with ${flag}`);
  if (file && !password) throw new UsageError(`${file} is empty: for no password, set ${variable} to nothing`);
  if (/\p{Cc}/u.test(password)) throw new UsageError(`${file ?? variable} must hold one line: the password alone`);
  return toUtf8Bytes(password);
}

function parseBroker(text: string): { host: string; port: number; user: string } {
  const wrong = new UsageError("--broker must be like mqtt://192.168.1.10:1883 or mqtt://user@host");
  if (!URL.canParse(text)) throw wrong;
  const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(text);
  if (/^(mqtts|ssl|tls|wss):$/.test(protocol)) throw new UsageError("a label has no TLS: give --broker as mqtt://");
  if (password) throw new UsageError("keep the password out of --broker: give it in SHELFINK_LABEL_PASSWORD");
  if (protocol !== "mqtt:" || !/^[\w.-]+$/.test(hostname) || port === "0" || pathname.length > 1 || search || hash)
    throw wrong;
  try {
    return { host: hostname, port: Number(port || MQTT_PORT), user: toUtf8Bytes(decodeURIComponent(username)) };
  } catch {
    throw wrong;
  }
}

/** Nothing, if no flag speaks of a network. */
export function networkOf({ wifi, broker, wifiPasswordFile, labelPasswordFile }: NetworkOptions): Network | undefined {
  if ([wifi, broker, wifiPasswordFile, labelPasswordFile].every((flag) => flag === undefined)) return undefined;
  if (!wifi || !broker) throw new UsageError("a label's network needs both --wifi and --broker");
  const ssid = toUtf8Bytes(wifi);
  if (ssid.length > MOST_SSID_BYTES)
    throw new UsageError(
      `--wifi is over ${MOST_SSID_BYTES} bytes, and Espruino would cut it short: rename the network`,
    );
  const { host, port, user } = parseBroker(broker);
  const passphrase = passwordFrom(
    wifiPasswordFile,
    "SHELFINK_WIFI_PASSWORD",
    "--wifi-password-file",
    "the Wi-Fi password",
  );
  const [least, most] = PASSPHRASE_BYTES;
  if (/^[\da-f]{64}$/i.test(passphrase))
    throw new UsageError("Espruino would cut a key of 64 hex digits short: give the password that it was made from");
  if (passphrase && (passphrase.length < least || passphrase.length > most))
    throw new UsageError(`a Wi-Fi password has ${least} to ${most} bytes`);
  if (labelPasswordFile && !user) throw new UsageError("--label-password-file needs a user: mqtt://user@host");
  const password =
    user && passwordFrom(labelPasswordFile, "SHELFINK_LABEL_PASSWORD", "--label-password-file", "that user's password");
  if ([host, user, password].some(({ length }) => length > MOST_BROKER_BYTES))
    throw new UsageError(`the broker's host, user and password may have ${MOST_BROKER_BYTES} bytes each`);
  return [ssid, passphrase, host, port, user, password];
}

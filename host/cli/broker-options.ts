import { X509Certificate } from "node:crypto";
import { ShelfinkError, UsageError } from "../errors.js";
import { decodeText, readUserFile } from "../files.js";
import type { BrokerAddress } from "../link/broker.js";

const PORTS = { mqtt: 1883, mqtts: 8883 };
const MAX_PASSWORD_BYTES = 4096;
const MAX_CA_BYTES = 1024 * 1024;

export interface BrokerFlags {
  broker?: string;
  user?: string;
  passwordFile?: string;
  ca?: string;
}

/** No message here may quote the URL, which can hold a password. */
function parseUrl(text: string): BrokerAddress {
  try {
    const url = new URL(text);
    const protocol = url.protocol.slice(0, -1);
    const hasMore = url.pathname.length > 1 || url.search || url.hash;
    if ((protocol === "mqtt" || protocol === "mqtts") && url.hostname && !hasMore) {
      const [username, password] = [url.username, url.password].map((part) => decodeURIComponent(part) || undefined);
      const host = url.hostname.replace(/^\[|\]$/g, "");
      return { protocol, host, port: Number(url.port || PORTS[protocol]), username, password };
    }
  } catch {
    // It gets the advice below.
  }
  throw new UsageError("--broker: give a URL such as mqtt://192.168.1.5 or mqtts://broker.example:8883");
}

function readPassword(path: string): string {
  const text = decodeText(readUserFile(path, MAX_PASSWORD_BYTES, "a file that holds the password"), path);
  const password = text.replace(/[\r\n]+$/, "");
  if (!password || /[\r\n]/.test(password))
    throw new ShelfinkError(`${path} must hold the password alone, on one line`);
  return password;
}

function readCertificates(path: string): Buffer {
  const bytes = readUserFile(path, MAX_CA_BYTES, "the certificate of the broker's authority");
  try {
    // TLS would pass over a file that holds none.
    new X509Certificate(bytes.toString("latin1"));
    return bytes;
  } catch {
    throw new ShelfinkError(`${path} is not a certificate in PEM form`);
  }
}

/** The broker that the flags or the environment name, if they name one. */
export function brokerAddressOf({ broker, user, passwordFile, ca }: BrokerFlags): BrokerAddress | undefined {
  const { SHELFINK_BROKER, SHELFINK_BROKER_USER, SHELFINK_BROKER_PASSWORD, SHELFINK_BROKER_CA } = process.env;
  const url = broker ?? (SHELFINK_BROKER || undefined);
  if (url === undefined) {
    if (user || passwordFile || ca) throw new UsageError("--user, --password-file and --ca need --broker");
    return;
  }
  const address = parseUrl(url);
  const isSecure = address.protocol === "mqtts";
  if (ca && !isSecure) throw new UsageError("--ca needs a broker whose URL starts with mqtts://");
  const username = user ?? address.username ?? (SHELFINK_BROKER_USER || undefined);
  const password = passwordFile
    ? readPassword(passwordFile)
    : (address.password ?? (SHELFINK_BROKER_PASSWORD || undefined));
  if (password && !username) throw new UsageError("a password needs --user");
  const caPath = ca ?? (isSecure ? SHELFINK_BROKER_CA : undefined);
  return { ...address, username, password, ...(caPath && { ca: readCertificates(caPath) }) };
}

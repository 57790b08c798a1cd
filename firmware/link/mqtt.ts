// As much of MQTT 3.1.1 as a visit needs: a clean session, and messages that are sent at most once.

const CONNECT = 0x10;
export const CONNACK = 0x20;
export const PUBLISH = 0x30;
const SUBSCRIBE = 0x82;
export const SUBACK = 0x90;
const DISCONNECT = 0xe0;
const RETAIN = 1;
const PROTOCOL_LEVEL = 4;
const CLEAN_SESSION = 2;
const HAS_PASSWORD = 0x40;
const HAS_USER = 0x80;
/** Longer than a visit with the slowest refresh, so the label never has to ping. */
const KEEP_ALIVE_SECONDS = 240;

export interface Packet {
  packetType: number;
  /** Where its body starts and ends. */
  bodyStart: number;
  bodyEnd: number;
}

function prefixed(text: string): string {
  return E.toString(text.length >> 8, text.length, text);
}

function packetOf(header: number, body: string): string {
  const length = body.length;
  return E.toString(header, length < 128 ? length : [length | 128, length >> 7], body);
}

export function connectPacket(client: string, user: string, password: string): string {
  const flags = CLEAN_SESSION | (user ? HAS_USER : 0) | (user && password ? HAS_PASSWORD : 0);
  const login = user && prefixed(user) + (password && prefixed(password));
  const header = E.toString(prefixed("MQTT"), PROTOCOL_LEVEL, flags, 0, KEEP_ALIVE_SECONDS);
  return packetOf(CONNECT, header + prefixed(client) + login);
}

export function subscribePacket(first: string, second: string): string {
  return packetOf(SUBSCRIBE, E.toString(0, 1, prefixed(first), 0, prefixed(second), 0));
}

export function retainedPacket(topic: string, payload: string): string {
  return packetOf(PUBLISH | RETAIN, prefixed(topic) + payload);
}

export function disconnectPacket(): string {
  return packetOf(DISCONNECT, "");
}

/** The packet at the start of `bytes`, once its length has come. Its body may not have. */
export function firstPacket(bytes: string): Packet | undefined {
  let length = 0;
  for (let at = 1; at < bytes.length; at++) {
    const byte = bytes.charCodeAt(at);
    length += (byte & 127) << (7 * at - 7);
    // A length has four bytes at most.
    if (byte < 128 || at == 4)
      return { packetType: bytes.charCodeAt(0) & 0xf0, bodyStart: at + 1, bodyEnd: at + 1 + length };
  }
}

/** The payload in the body of a PUBLISH, if that is for `topic`. */
export function payloadFor(topic: string, body: string): string | undefined {
  const start = topic.length + 2;
  return body.slice(0, start) == prefixed(topic) ? body.slice(start) : undefined;
}

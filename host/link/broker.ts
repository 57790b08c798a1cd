import { randomBytes } from "node:crypto";
import { EventEmitter } from "node:events";
import { connect, type MqttClient } from "mqtt";
import pLimit from "p-limit";
import { MAX_FRAME_BYTES, TOPIC_ROOT } from "../../firmware/link/format.js";
import { messageOf, ShelfinkError } from "../errors.js";
import { within } from "./deadline.js";

export type Kind = "tag" | "clock" | "report";

export interface BrokerAddress {
  protocol: "mqtt" | "mqtts";
  host: string;
  port: number;
  username?: string;
  password?: string;
  ca?: Buffer;
}

export interface BrokerOptions {
  /** Waits for a broker that is not up yet. One that refuses the password or the certificate is still a failure. */
  isPatient?: boolean;
  warn?: (message: string) => void;
}

interface BrokerEvents {
  /** One that `isRetained` was stored before this client asked, and may be old. */
  message: [id: string, kind: Kind, payload: Buffer, isRetained: boolean];
  /** The connection is back, and `retained` tells what the broker still has. */
  back: [];
}

const TOPIC = new RegExp(`^${TOPIC_ROOT}([0-9a-f]{8})/(tag|clock|report)$`);
const CONNECT_MS = 10_000;
const RETRY_MS = 1000;
const SYNC_MS = 30_000;
const FLUSH_MS = 5000;
/** Mosquitto drops what is beyond 1,000 waiting messages, and takes 20 unacknowledged ones. */
const TOPICS_AT_ONCE = 200;
const PUBLISHES_AT_ONCE = 16;

const topicOf = (id: string, kind: Kind): string => `${TOPIC_ROOT}${id}/${kind}`;

/** Leaves out the user and the password. */
export function describeBroker({ protocol, host, port }: BrokerAddress): string {
  return `${protocol}://${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** A connection to an MQTT broker that comes back by itself, and mirrors what is retained on the topics it watches. */
export class Broker extends EventEmitter<BrokerEvents> {
  private readonly watched = new Set<string>();
  private readonly unsubscribed = new Set<string>();
  private readonly mirror = new Map<string, Buffer>();
  private readonly inTurn = pLimit(1);
  private readonly inFlight = pLimit(PUBLISHES_AT_ONCE);
  private readonly publishes = new Set<Promise<unknown>>();
  private isClosed = false;
  // It holds the password, so it is hidden from anything that prints this object.
  readonly #client: MqttClient;

  private constructor(
    client: MqttClient,
    private readonly name: string,
    warn: BrokerOptions["warn"],
  ) {
    super();
    this.#client = client;
    client.on("message", (topic, payload, { retain }) => {
      const [, id, kind] = TOPIC.exec(topic) ?? [];
      if (!id) return;
      const bytes = payload.length > MAX_FRAME_BYTES ? Buffer.alloc(0) : Buffer.from(payload);
      if (this.watched.has(topic)) this.mirror.set(topic, bytes);
      this.emit("message", id, kind as Kind, bytes, retain);
    });
    client.on("offline", () => warn?.(`lost the broker ${name}; trying again`));
    client.on("connect", () => {
      warn?.(`the broker ${name} is back`);
      this.mirror.clear();
      for (const topic of this.watched) this.unsubscribed.add(topic);
      this.subscribe()
        .then(() => this.emit("back"))
        .catch((error) => this.isClosed || warn?.(messageOf(error)));
    });
  }

  static async open(address: BrokerAddress, { isPatient, warn }: BrokerOptions = {}): Promise<Broker> {
    const name = describeBroker(address);
    const client = connect({
      ...address,
      // Only in this version does a broker say that it refuses a message.
      protocolVersion: 5,
      clientId: `shelfink-${randomBytes(6).toString("hex")}`,
      connectTimeout: CONNECT_MS,
      reconnectPeriod: RETRY_MS,
      reconnectOnConnackError: true,
      resubscribe: false,
    });
    let [isOpen, lastCause] = [false, ""];
    const opened = new Promise<void>((resolve, reject) => {
      const fail = (cause: string, mayPass: boolean): void => {
        const message = `cannot connect to the broker ${name}: ${cause}`;
        if (!isOpen && !(isPatient && mayPass)) reject(new ShelfinkError(message));
        else if (cause !== lastCause) warn?.(message);
        lastCause = cause;
      };
      client.on("error", (error: Error & { code?: unknown }) => {
        // Where a name has several addresses, the error has no message.
        const cause = error.message || String(error.code);
        fail(cause, "syscall" in error || error instanceof AggregateError || /timeout/.test(cause));
      });
      client.on("close", () => lastCause || isOpen || fail("it hung up; is that its port for this protocol?", true));
      client.on("connect", () => {
        [isOpen, lastCause] = [true, ""];
        resolve();
      });
    });
    await opened.catch((error) => {
      client.end(true);
      throw error;
    });
    return new Broker(client, name, warn);
  }

  /** Once this is done, what the broker retains for these labels has been given. An id of "+" is every label. */
  watch(ids: Iterable<string>, kinds: Kind[]): Promise<void> {
    for (const id of ids) {
      for (const topic of kinds.map((kind) => topicOf(id, kind))) {
        if (!this.watched.has(topic)) this.unsubscribed.add(topic);
        this.watched.add(topic);
      }
    }
    return this.subscribe();
  }

  unwatch(id: string, kinds: Kind[]): void {
    const topics = kinds.map((kind) => topicOf(id, kind));
    for (const topic of topics) for (const known of [this.watched, this.unsubscribed, this.mirror]) known.delete(topic);
    if (this.#client.connected) this.#client.unsubscribe(topics, () => {});
  }

  /** The last message on a watched topic, since the connection was made. */
  retained(id: string, kind: Kind): Buffer | undefined {
    return this.mirror.get(topicOf(id, kind));
  }

  /** Gives false while the broker is away, and throws if it refuses. */
  retain(id: string, kind: "tag" | "report", payload: Buffer): Promise<boolean> {
    const topic = topicOf(id, kind);
    if (this.watched.has(topic)) this.mirror.set(topic, payload);
    const sent = this.inFlight(async () => {
      if (!this.#client.connected || this.isClosed) return false;
      await this.#client.publishAsync(topic, payload, { qos: 1, retain: true }).catch((error) => {
        throw new ShelfinkError(`the broker refused the topic ${topic}: ${messageOf(error)}`);
      });
      return true;
    });
    const over: Promise<unknown> = sent.catch(() => {}).then(() => this.publishes.delete(over));
    this.publishes.add(over);
    return sent;
  }

  /** A label is waiting for it, so it is neither queued nor sent again. */
  sendClock(id: string, frame: Buffer): void {
    if (this.#client.connected && !this.isClosed) this.#client.publish(topicOf(id, "clock"), frame, { qos: 0 });
  }

  /** Lets what is on its way arrive first. */
  async close(): Promise<void> {
    if (this.#client.connected) await within(FLUSH_MS, "late", Promise.all(this.publishes)).catch(() => {});
    this.isClosed = true;
    this.#client.removeAllListeners("offline");
    await this.#client.endAsync(true);
  }

  private subscribe(): Promise<void> {
    const client = this.#client;
    const subscribeSome = async (topics: string[]): Promise<void> => {
      await client.subscribeAsync(topics, { qos: 0 });
      // MQTT does not mark the last retained message, but the answer to another request comes after it.
      await client.unsubscribeAsync(`${TOPIC_ROOT}none`);
    };
    return this.inTurn(async () => {
      while (this.unsubscribed.size > 0 && client.connected && !this.isClosed) {
        const topics = [...this.unsubscribed].slice(0, TOPICS_AT_ONCE);
        for (const topic of topics) this.unsubscribed.delete(topic);
        await within(SYNC_MS, "no answer", subscribeSome(topics)).catch((error) => {
          // After a lost connection everything is asked for again.
          if (client.connected && !this.isClosed)
            throw new ShelfinkError(`cannot subscribe at the broker ${this.name}: ${messageOf(error)}`);
        });
      }
    });
  }
}

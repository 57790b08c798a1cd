// One visit of an ESP32 to its broker: join, report, listen, take what came, report again, leave.
import { logEvent } from "../log.js";
import { journal, type Visit } from "../memory.js";
import { turnWifiOff } from "../platform/esp32-wifi.js";
import { setAlarm } from "../queue.js";
import type { Network } from "../state/page.js";
import { MAX_FRAME_BYTES, REPORT_BYTES, TOPIC_ROOT } from "./format.js";
import { takeFrame } from "./frames.js";
import * as mqtt from "./mqtt.js";
import { answer } from "./report.js";

/** To join the network and be let in by the broker. */
const JOIN_SECONDS = 20;
const JOIN_TRIES = 3;
/** For the retained frame, and for a holder of the key to answer the report with the time. */
const LISTEN_SECONDS = 2;
const LEAVE_SECONDS = 2;
const MOST_PACKET_BYTES = MAX_FRAME_BYTES + 64;
const REFUSED_SUBSCRIPTION = "\x80";

const JOINING = 0;
const LISTENING = 1;
const TAKING = 2;
const LEAVING = 3;
const OVER = 4;

function topicOf(name: string): string {
  return TOPIC_ROOT + hexId() + "/" + name;
}

function hexId(): string {
  return ("0000000" + journal.saved.labelId!.toString(16)).slice(-8);
}

/** Without `seconds`, the visit goes on when the label is next at rest. With them, it then moves to the next stage. */
function enter(visit: Visit, stage: number, seconds?: number): void {
  if (visit.timer) clearTimeout(visit.timer);
  visit.stage = stage;
  visit.timer = 0;
  if (!seconds) return setAlarm(0);
  visit.timer = setTimeout((): void => {
    visit.timer = 0;
    moveOn(visit, "no answer in " + seconds + " s");
  }, 1000 * seconds);
}

/** Ends a stage that waits on the network. Only joining can fail: after that, the label makes do with what came. */
function moveOn(visit: Visit, cause: string): void {
  if (visit.stage == JOINING) visit.failure = (visit.hasJoined ? "the broker: " : "Wi-Fi: ") + cause;
  if (visit.stage == LISTENING) enter(visit, TAKING);
  else if (visit.stage == JOINING || visit.stage == LEAVING) enter(visit, OVER);
}

function send(visit: Visit, packet: string): void {
  try {
    visit.socket!.write(packet);
  } catch (error) {
    moveOn(visit, (error as Error).message);
  }
}

function report(visit: Visit): void {
  send(visit, mqtt.retainedPacket(topicOf("report"), answer().slice(0, REPORT_BYTES)));
}

function readPacket(visit: Visit, type: number, body: string): void {
  if (type == mqtt.PUBLISH) {
    ["clock", "tag"].forEach((name, index): void => {
      visit.frames[index] = mqtt.payloadFor(topicOf(name), body) || visit.frames[index];
    });
  } else if (visit.stage != JOINING) return;
  else if (type == mqtt.CONNACK) {
    if (body.charCodeAt(1)) moveOn(visit, "it refused the login, with code " + body.charCodeAt(1));
    else send(visit, mqtt.subscribePacket(topicOf("clock"), topicOf("tag")));
  } else if (type == mqtt.SUBACK) {
    if (body.includes(REFUSED_SUBSCRIPTION)) return moveOn(visit, "it refused the subscription");
    enter(visit, LISTENING, LISTEN_SECONDS);
    report(visit);
  }
}

function readBytes(visit: Visit, bytes: string): void {
  if (visit.unread === undefined || visit.stage > LISTENING) return;
  visit.unread += bytes;
  for (let packet; (packet = mqtt.firstPacket(visit.unread));) {
    if (packet.bodyEnd > MOST_PACKET_BYTES) {
      visit.unread = undefined;
      return logEvent("Frame refused: too long");
    }
    if (packet.bodyEnd > visit.unread.length) return;
    readPacket(visit, packet.packetType, visit.unread.slice(packet.bodyStart, packet.bodyEnd));
    visit.unread = visit.unread.slice(packet.bodyEnd);
  }
}

function callBroker(visit: Visit, network: Network): void {
  visit.hasJoined = true;
  const login = mqtt.connectPacket("shelfink-" + hexId(), network[4], network[5]);
  const socket = require("net").connect({ host: network[2], port: network[3] }, (): void => send(visit, login));
  visit.socket = socket;
  socket.on("data", (bytes: string): void => readBytes(visit, bytes));
  socket.on("error", (error: Error): void => moveOn(visit, error.message));
  socket.on("close", (): void => moveOn(visit, "it closed the connection"));
}

function whileJoining(visit: Visit, step: () => void): void {
  try {
    if (visit.stage == JOINING) step();
  } catch (error) {
    moveOn(visit, (error as Error).message);
  }
}

function joinNetwork(visit: Visit, network: Network): void {
  const wifi = require("Wifi");
  let triesLeft = JOIN_TRIES;
  const onJoined = (problem: string | null): void =>
    problem ? moveOn(visit, problem) : whileJoining(visit, (): void => callBroker(visit, network));
  const tryToJoin = (): void => wifi.connect(network[0], { password: network[1] }, onJoined);
  wifi.on("disconnected", (details): void => {
    if (!visit.hasJoined && --triesLeft > 0) return whileJoining(visit, tryToJoin);
    visit.hasJoined = false;
    moveOn(visit, details.msg);
  });
  tryToJoin();
}

export function beginVisit(network: Network): Visit {
  const visit: Visit = { stage: JOINING, unread: "", frames: ["", ""] };
  enter(visit, JOINING, JOIN_SECONDS);
  whileJoining(visit, (): void => joinNetwork(visit, network));
  return visit;
}

/** Call it whenever the label is at rest. Returns whether the visit goes on. */
export function continueVisit(visit: Visit): boolean {
  if (visit.stage == TAKING) {
    const frame = visit.frames.shift();
    if (frame === undefined) {
      enter(visit, LEAVING, LEAVE_SECONDS);
      report(visit);
      send(visit, mqtt.disconnectPacket());
    } else {
      // The retained frame comes at each visit, and is no news once it has been taken.
      const isKnown = frame.slice(4, 8) == E.toString(new Uint32Array([journal.saved.tagCounter!]).buffer);
      if (frame && (visit.frames.length || !isKnown)) takeFrame(frame);
      setAlarm(0);
    }
  }
  if (visit.stage != OVER) return true;
  if (visit.socket) visit.socket.end();
  turnWifiOff();
  return false;
}

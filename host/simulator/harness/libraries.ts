// What `require` gives.
import { ask, send } from "./pipes.js";
import { sample } from "./ram.js";

// Each change to flash is reported, and then made by Espruino itself.
const realRequire = require;
const realStorage = realRequire("Storage");
const realFlash = realRequire("Flash");
const realNet = realRequire("net");
const realSha256 = realRequire("crypto").SHA256;
const libraries: Record<string, object> = {
  crypto: {
    SHA256(message: unknown): unknown {
      sample();
      send("requireSha256", []);
      return realSha256(message);
    },
  },
  TelnetServer: { setOptions: (options: { mode: string }): void => send("setTelnet", [options.mode]) },
  Wifi: {
    connect(
      this: { emit(event: string, details: object): void },
      ssid: string,
      options: { password: string },
      onJoined: Listener,
    ): void {
      const outcome = ask("joinWifi", [ssid, options.password]) as [number, string | null] | null;
      if (!outcome) return;
      const end = (): void => (outcome[1] ? this.emit("disconnected", { msg: outcome[1] }) : onJoined(null));
      (global.setTimeout as typeof setTimeout)(end, outcome[0]);
    },
    disconnect: (): void => send("leaveWifi", []),
    stopAP: (): void => send("stopAccessPoint", []),
    restore: (): void => send("restoreWifi", []),
  },
  net: {
    connect(to: { host: string }, onOpen: Callback): unknown {
      if (!ask("openSocket", [to.host])) throw new Error("Unable to locate host");
      const onClose = (): void => send("closeSocket", []);
      try {
        const socket = realNet.connect(to, onOpen) as { on(event: string, listener: Callback): void };
        socket.on("close", onClose);
        return socket;
      } catch (error) {
        onClose();
        throw error;
      }
    },
  },
  Storage: {
    read: realStorage.read,
    getFree: realStorage.getFree,
    write(name: string, bytes: string, offset: number, size: number): void {
      send("createFile", [name, size]);
      realStorage.write(name, bytes, offset, size);
    },
    erase(name: string): void {
      send("eraseFile", [name]);
      realStorage.erase(name);
    },
  },
  Flash: {
    write(bytes: string, address: number): void {
      sample();
      send("writeFlash", [address], bytes);
      realFlash.write(bytes, address + $flashShift);
    },
    erasePage(address: number): void {
      send("erasePage", [address]);
      // Its pages are a quarter of a board's.
      for (let at = 0; at < 4096; at += 1024) realFlash.erasePage(address + $flashShift + at);
    },
  },
};
process.env = Object.assign(process.env, { MODULES: "Flash,Storage,net,Wifi,TelnetServer,crypto" });
global.require = (name: string): unknown => libraries[name] || realRequire(name);

import { execFileSync, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { delimiter, join } from "node:path";

// Debian keeps it in /usr/sbin, which is not on every user's PATH.
const mosquitto = [...process.env.PATH.split(delimiter), "/usr/sbin"]
  .map((folder) => join(folder, "mosquitto"))
  .find((path) => existsSync(path));

export const hasMosquitto = Boolean(mosquitto);

/** It lies below the ports that a system hands out, so that no other test is given it before it is used. */
export async function freePort() {
  for (;;) {
    const port = randomInt(10_000, 30_000);
    const server = createServer().listen(port, "127.0.0.1");
    try {
      await once(server, "listening");
      await once(server.close(), "close");
      return port;
    } catch (error) {
      if (error.code !== "EADDRINUSE") throw error;
    }
  }
}

function certificateLines(folder) {
  const [certificate, key] = [join(folder, "ca.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=broker";
  const files = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key];
  execFileSync("openssl", [...request.split(" "), ...files], { stdio: "pipe" });
  return [`certfile ${certificate}`, `keyfile ${key}`];
}

function passwordLines(folder, users) {
  const path = join(folder, "passwords");
  writeFileSync(path, "", { mode: 0o600 });
  for (const [user, password] of Object.entries(users)) execFileSync("mosquitto_passwd", ["-b", path, user, password]);
  return [`password_file ${path}`];
}

/**
 * Starts Mosquitto on 127.0.0.1. Call `stop` when done with it. A restart loses its retained messages.
 * `users` maps names to passwords, `acl` is the text of an ACL file, and with `tls` the result's `ca` is a certificate's path.
 */
export async function startBroker({ users, acl, tls } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "shelfink-broker-"));
  const port = await freePort();
  if (acl) writeFileSync(join(folder, "acl"), acl, { mode: 0o600 });
  const lines = [
    `user ${userInfo().username}`,
    `listener ${port} 127.0.0.1`,
    `allow_anonymous ${!users}`,
    "set_tcp_nodelay true",
    ...(users ? passwordLines(folder, users) : []),
    ...(acl ? [`acl_file ${join(folder, "acl")}`] : []),
    ...(tls ? certificateLines(folder) : []),
  ];
  writeFileSync(join(folder, "mosquitto.conf"), `${lines.join("\n")}\n`);

  let child;
  const start = () =>
    new Promise((resolve, reject) => {
      let log = "";
      child = spawn(mosquitto, ["-c", join(folder, "mosquitto.conf")], { stdio: ["ignore", "ignore", "pipe"] });
      child.stderr.on("data", (text) => / running/.test((log = log.slice(-2000) + text)) && resolve());
      child.on("error", reject).on("exit", () => reject(new Error(`Mosquitto ended: ${log}`)));
    });
  const end = async () => {
    if (child.kill("SIGKILL")) await once(child, "exit");
  };
  await start();
  return {
    port,
    url: `${tls ? "mqtts" : "mqtt"}://127.0.0.1:${port}`,
    ca: tls && join(folder, "ca.pem"),
    /** `whileDown` runs in between. */
    async restart(whileDown) {
      await end();
      await whileDown?.();
      await start();
    },
    async stop() {
      await end();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

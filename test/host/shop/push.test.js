import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FAILING, TYPED } from "../../../firmware/link/format.js";
import { currentSeconds } from "../../../host/catalog/time-zone.js";
import { ownPath } from "../../../host/files.js";
import { POLL } from "../../../host/link/frame.js";
import { bind } from "../../../host/shop/bindings.js";
import { Hearing } from "../../../host/shop/hearing.js";
import { push } from "../../../host/shop/push.js";
import { wireRoute } from "../../../host/shop/routes.js";
import { statusOf } from "../../../host/shop/status.js";
import { doubtOf } from "../../../host/shop/verdict.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { scratchFile } from "../../helpers/scratch.js";
import {
  changesOf,
  devicesFor,
  expectProduct,
  idOf,
  inHours,
  productFile,
  pushOver,
  resultsOf,
  runIn,
  shopWith,
  startCommand,
} from "../../helpers/shop.js";
import { SLOW } from "../../helpers/slow.js";

const HOUR = 3600;
const tea = (price, ...period) => ["TEA", "Green tea", price, ...period];
const kindsOf = async (...given) => (await changesOf(...given)).map(({ kind }) => kind);

/** A route on which nothing is heard. */
function silentRoute() {
  const frames = [];
  const send = (_, frame) => frames.push(frame);
  return { kind: "bluetooth", reaches: () => true, start: async () => {}, send, close: async () => {}, frames };
}

/** The first label's, which says that it shows its regular tag. */
function signedReport(shop, flags, counter, clock) {
  const words = Buffer.from(Uint32Array.of(0xa0000000, counter, clock).buffer);
  const message = Buffer.concat([Buffer.of(0x12, flags, 0, 0), words]);
  return Buffer.concat([message, shop.keyOf(shop.labels()[0]).sign(message, 8)]);
}

/** A route on which this is all that is heard. */
function routeWith(report, kind = "broker") {
  return { ...silentRoute(), kind, start: async (_, { heard }) => heard(report) };
}

async function shopThatSent(file, ...labels) {
  const shop = await shopWith("TEA", ...labels);
  await pushOver(silentRoute(), shop, file, { timeoutMs: 0 });
  return shop;
}

describe("what a push changes", () => {
  it("is nothing for the same file, and all for another name, panel or rotation", async () => {
    const file = productFile(tea("1.99"));
    const shop = await shopThatSent(file, "TEA", "TEA");
    expect(await kindsOf(shop, productFile(["TEA", "Black tea", "1.99"]))).toEqual(["new", "new", "new"]);
    await shop.update(([, second, third]) => ([second.panel, third.rotation] = ["e0213a179", 180]));
    expect(await kindsOf(shop, file)).toEqual(["same", "new", "new"]);
  });

  it("is nothing where an offer or a lasting change has only begun or ended", async () => {
    const [offer, change] = [tea("1.49", inHours(1), inHours(3)), tea("2.19", inHours(5))];
    const file = productFile(tea("1.99"), offer, change);
    const shop = await shopThatSent(file);
    const after = (hours) => ({ now: currentSeconds() + hours * HOUR });
    for (const hours of [0, 2, 4, 6]) expect(await kindsOf(shop, file, after(hours))).toEqual(["same"]);
    expect(await kindsOf(shop, productFile(tea("2.19")), after(6))).toEqual(["same"]);
    expect(await kindsOf(shop, productFile(tea("1.99"), change), after(2))).toEqual(["new"]);
    expect(await kindsOf(shop, productFile(tea("1.99"), offer), after(4))).toEqual(["new"]);
    expect(await kindsOf(shop, productFile(tea("1.99"), tea("1.49", offer[3], inHours(4)), change))).toEqual(["new"]);
  });

  it.each([
    [[tea("6.00")], "new"],
    [[tea("6.01")], "held"],
    [[tea("0.67")], "new"],
    [[tea("0.66")], "held"],
    [[tea("2.00"), tea("0.15", inHours(24), inHours(48))], "held"],
    [[tea("200.00"), tea("1.50", inHours(-1), inHours(48))], "held"],
  ])("holds back a price beyond the factor: %j is %s", async (rows, kind) => {
    const shop = await shopThatSent(productFile(tea("2.00")));
    const file = productFile(...rows);
    expect(await kindsOf(shop, file)).toEqual([kind]);
    expect(await kindsOf(shop, file, { isConfirmed: (sku) => sku === "TEA" })).toEqual(["new"]);
  });

  it("holds back another currency, and a leap on a label that is new to the product", async () => {
    const shop = await shopThatSent(productFile(tea("2.00"), ["JAM", "Jam", "20.00"]), "JAM");
    expect(await kindsOf(shop, scratchFile("p.csv", "sku,name,price,currency\nTEA,Tea,2.00,USD"))).toContain("held");
    await bind(shop, [{ label: idOf(1), sku: "TEA" }]);
    expect(await kindsOf(shop, productFile(tea("20.00")))).toEqual(["held", "held"]);
    expect(await kindsOf(shop, productFile(tea("2.00")))).toEqual(["same", "new"]);
  });

  it("lets a deep offer be called off", async () => {
    const shop = await shopThatSent(productFile(tea("2.00"), tea("0.20", inHours(-1), inHours(9))));
    expect(await kindsOf(shop, productFile(tea("2.00")))).toEqual(["new"]);
  });

  it("is no label whose product is missing, has a bad row or does not fit", async () => {
    const skus = ["GOOD", "MISSING", "PRICE", "TWICE", "CODE", "OFFER", "LAYOUT", "row-10", "TWIN"];
    const shop = await shopWith(...skus);
    const rows = [
      "sku,name,price,currency,barcode,ends,layout",
      "GOOD,Good,1.00,EUR,,,",
      "PRICE,Bad price,-1,EUR,,,",
      "TWICE,Twice,1.00,EUR,,,",
      "TWICE,Twice,2.00,EUR,,,",
      "CODE,Bad barcode,1.00,EUR,4.80001E+12,,",
      "OFFER,Offer,1.00,EUR,,,",
      "OFFER,Offer,0.90,EUR,,soon,",
      "LAYOUT,Not in its image,1.00,EUR,,,side-bar",
      ",No SKU,1.00,EUR,,,",
      "TWIN,Twin,1.00,EUR,,,",
      "TWIN,Twin,-2,EUR,,,",
    ];
    const route = silentRoute();
    const outcomes = await pushOver(route, shop, scratchFile("p.csv", rows.join("\n")), { timeoutMs: 0 });
    expect(outcomes.map(({ isSent }) => isSent)).toEqual(skus.map((sku) => sku === "GOOD" || sku === "CODE"));
    // A ruined barcode is only left off, since the old price would be worse.
    expect(route.frames).toHaveLength(2);
    expect(shop.labels().filter(({ counter, sent }) => counter || sent)).toMatchObject([
      { sku: "GOOD" },
      { sku: "CODE" },
    ]);
  });

  it("uses the layouts in a label's image", async () => {
    const shop = await shopWith({ sku: "TEA", layouts: [ownPath("examples/layouts/side-bar.ts")] });
    const file = scratchFile("p.csv", "sku,name,price,currency,layout\nTEA,Tea,1.00,EUR,side-bar");
    expect(await kindsOf(shop, file)).toEqual(["new"]);
  });

  it("signs nothing for a label that was bound anew meanwhile", async () => {
    const shop = await shopWith("TEA");
    const changes = await changesOf(shop, productFile(tea("1.99")));
    await bind(shop, [{ label: idOf(0), sku: "JAM" }]);
    const route = silentRoute();
    const outcomes = await push(shop, route, changes, { timeZone: "UTC", timeoutMs: 60_000 });
    expect([resultsOf(outcomes), route.frames]).toEqual([[expect.stringContaining("meanwhile")], []]);
  });

  it("signs another counter after an old list is restored, where counters have run ahead of the time", async () => {
    const shop = await shopWith("TEA");
    const ahead = currentSeconds() + 1e6;
    const counters = [];
    for (const price of ["1.99", "2.19", "2.39", "2.59"]) {
      await shop.update(([label]) => Object.assign(label, { counter: ahead, sent: undefined }));
      await pushOver(silentRoute(), shop, productFile(tea(price)), { timeoutMs: 0 });
      counters.push(shop.labels()[0].sent.counter);
    }
    expect(Math.min(...counters)).toBeGreaterThan(ahead);
    expect(new Set(counters).size).toBeGreaterThan(1);
  });

  it("does not send an unchanged frame again once a later push has replaced it", async () => {
    const file = productFile(tea("1.99"));
    const shop = await shopThatSent(file);
    const changes = await changesOf(shop, file);
    const route = routeWith(signedReport(shop, 0, shop.labels()[0].sent.counter, currentSeconds()));
    await pushOver(silentRoute(), shop, productFile(tea("2.19")), { timeoutMs: 0 });
    const outcomes = await push(shop, route, changes, { timeZone: "UTC", timeoutMs: 0 });
    expect([resultsOf(outcomes), route.frames]).toEqual([[expect.stringMatching(/^failed: .*meanwhile/)], []]);
  });
});

describe("a true report", () => {
  const now = 1_800_000_000;
  const schedule = [{ starts: now - HOUR, ends: now + HOUR }];
  const label = { link: "bluetooth", sent: { counter: 9, at: now - 40 * HOUR, product: { schedule } } };
  const good = { counter: 9, clock: now - 60, showing: "scheduled", scheduleIndex: 0 };

  it("is on the glass only at the entry that holds now", () => {
    expect(doubtOf(label, good, now)).toBeUndefined();
    expect(doubtOf(label, good, now + 2 * HOUR).reason).toContain("another entry");
    expect(doubtOf(label, { ...good, showing: "tag", scheduleIndex: undefined }, now).reason).toContain(
      "another entry",
    );
  });

  it.each([
    [{ counter: 8 }, "not taken"],
    [{ counter: 10 }, "does not know"],
    [{ isTyped: true }, "typed over"],
    [{ isFailing: true }, "failed"],
    [{ isCracked: true }, "cracked"],
    [{ showing: "standIn" }, "stand-in"],
    [{ showing: "white" }, "does not fit"],
    [{ showing: "unknown" }, "not finished"],
    [{ clock: 5, needsTime: true }, "not set"],
    [{ clock: now + 600 }, "10 min ahead"],
    [{ clock: now - 30 * HOUR }, "stale, from 30 h ago"],
    [{ clock: now - 41 * HOUR }, "behind"],
  ])("is not on the glass with %j", (change, reason) => {
    expect(doubtOf(label, { ...good, ...change }, now).reason).toContain(reason);
  });

  it("is not displaced by an older one that is played again", async () => {
    const shop = await shopWith("TEA");
    const signed = (...fields) => signedReport(shop, ...fields);
    const hearing = new Hearing(shop, shop.labels());
    const time = currentSeconds();
    for (const report of [signed(4, 9, time), signed(0, 9, time - HOUR), signed(0, 8, time)]) hearing.take(report);
    expect(hearing.reportOf(idOf(0))).toMatchObject({ counter: 9, isTyped: true });
    expect(hearing.take(signed(4, 9, 5)).needsTime).toBe(true);
  });

  /** A shop that sent its price three hours ago, with the label's reports of that frame and what `status` makes of one. */
  async function inService() {
    const [file, time] = [productFile(tea("1.99")), currentSeconds()];
    const shop = await shopThatSent(file);
    const { counter } = await shop.update(([{ sent }]) => Object.assign(sent, { at: time - 3 * HOUR }));
    const reportAt = (clock, flags = 0) => signedReport(shop, flags, counter, clock);
    const statusAfter = async (...heard) => (await statusOf(shop, routeWith(...heard), shop.labels(), 0))[0];
    return { shop, file, time, reportAt, statusAfter };
  }

  it.each([
    ["typed over", TYPED, 5],
    ["refresh failed", FAILING, HOUR],
    ["clock is not set", 0, HOUR],
  ])("that a broker has kept does not hide a later one: %s", async (reason, flags, secondsOlder) => {
    const { shop, file, time, reportAt, statusAfter } = await inService();
    await statusAfter(reportAt(flags ? time : 5, flags), "wire");
    const kept = reportAt(time - secondsOlder);
    expect(await statusAfter(kept)).toMatchObject({ isOnGlass: false, attention: [expect.stringContaining(reason)] });
    const [outcome] = await pushOver(routeWith(kept), shop, file, { timeoutMs: 0 });
    expect([outcome.isSent, outcome.result === "on the glass"]).toEqual([true, false]);
  });

  it("ends an earlier fault, and tells of a new one whatever its clock says", async () => {
    const { time, reportAt, statusAfter } = await inService();
    await statusAfter(reportAt(time - HOUR, FAILING));
    expect(await statusAfter(reportAt(time))).toMatchObject({ isOnGlass: true, attention: [] });
    expect((await statusAfter(reportAt(time - HOUR, TYPED))).isOnGlass).toBe(false);
  });

  it("shows a slow clock where it was made on request, by wire", async () => {
    const { time, reportAt, statusAfter } = await inService();
    expect((await statusAfter(reportAt(time - HOUR), "bluetooth")).attention).toEqual([]);
    expect(await statusAfter(reportAt(time - HOUR), "wire")).toMatchObject({
      isOnGlass: false,
      attention: ["its clock is 60 min behind"],
    });
    expect((await statusAfter(reportAt(time), "wire")).attention).toEqual([]);
  });
});

describe("push by wire", () => {
  const receiveCall = (chunk) => `label.receive(atob("${chunk.toString("base64")}"))`;

  function channelTo(device) {
    const ask = async (label) => {
      await label.wait(1000);
      await label.type(`print(btoa(${receiveCall(POLL)}))`);
      return Buffer.from(label.output.pop(), "base64");
    };
    const write = (chunk) => device.use((label) => label.type(receiveCall(chunk)));
    return { chunkBytes: 64, write, ask: () => device.use(ask), close: async () => {} };
  }

  onEveryEngine(
    (engine) => {
      it('shows a product named ");reset();// as text', async () => {
        const shop = await shopWith("RESET");
        const [device] = await devicesFor(shop, { engine });
        const file = productFile(["RESET", '");reset();//', "0.99"]);
        expect(resultsOf(await pushOver(await wireRoute(channelTo(device), shop), shop, file))).toEqual([
          "on the glass",
        ]);
        await expectProduct(device, file, "RESET");
        expect(device.label.halts.reboot).toBe(0);
      });
    },
    { quickOn: ["node", "espruino"] },
  );

  it("refuses a label of another shop", async () => {
    const [device] = await devicesFor(await shopWith("TEA"));
    await expect(wireRoute(channelTo(device), await shopWith("TEA"))).rejects.toThrow("another key");
    await expect(wireRoute(channelTo(device), await shopWith())).rejects.toThrow("not in the shop");
  });
});

describe("the command line", () => {
  it("shows in a dry run what will change, and stores nothing", SLOW, async () => {
    const jam = ["JAM", "Jam", "2.49"];
    const shop = await shopThatSent(productFile(tea("1.99"), jam), "JAM", "GONE", {});
    const stored = () => readFileSync(join(shop.folder, "labels.json"), "utf8");
    const before = stored();
    const file = productFile(tea("2.19"), ["JAM", "Jam", "249"]);
    const { status, stdout, stderr } = await runIn(shop, ["push", file, "--dry-run"]);
    expect(stdout.split("\n")).toEqual([
      'a0000000\t"TEA"\t€1.99 -> €2.19\twill change',
      'a0000001\t"JAM"\t€2.49 -> €249.00\theld back\t€2.49 to €249.00 is more than a factor of 3',
      'a0000002\t"GONE"\t-\tfailed\tleft alone: the file has no row for it',
      "will change: 1, unchanged: 0, held back: 1, failed: 1",
      "",
    ]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("--confirm SKU")]);
    for (const flags of [["--confirm", "JAM"], ["--confirm-all"], ["--max-factor", "100"]]) {
      const run = await runIn(shop, ["push", file, "--dry-run", "--json", "--label", idOf(1), ...flags]);
      expect([run.status, JSON.parse(run.stdout).labels]).toMatchObject([
        0,
        [{ from: "€2.49", result: "will change" }],
      ]);
    }
    expect(stored()).toBe(before);
  });

  it.runIf(process.platform === "linux")("says in one line that there is no Bluetooth, and signs nothing", async () => {
    const shop = await shopWith("TEA");
    const runs = [
      await runIn(shop, ["push", productFile(tea("1.99"))]),
      await runIn(shop, ["status"]),
      await startCommand(["gateway", "--broker", "mqtt://127.0.0.1:1"]).ended,
    ];
    for (const run of runs)
      expect(run).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(/^shelfink: no Bluetooth: .*\n$/) });
    expect(shop.labels()[0].counter).toBe(0);
  });

  it("lists the labels with no link at all", async () => {
    const { status, stdout } = await runIn(await shopWith("TEA"), ["status", "--offline"]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/\na0000000\t"TEA"\t.*! it has never been heard/)]);
  });

  it.each([
    [["status", "--port", "x", "--broker", "mqtt://127.0.0.1:1"], "cannot be used with"],
    [["status", "--timeout", "soon"], "Give a number"],
    [["push", "x.csv", "--max-factor", "0.5"], "Give a number"],
    [["timekeeper"], "give --broker"],
  ])("refuses the call %j", async (args, message) => {
    expect(await runIn(await shopWith("TEA"), args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

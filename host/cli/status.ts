import { quote } from "../errors.js";
import { chooseLabels, describeLabel } from "../shop/names.js";
import { Shop } from "../shop/shop.js";
import { statusOf, type LabelStatus } from "../shop/status.js";
import { openRoute, type RouteFlags } from "./open-route.js";
import { printRows } from "./print-rows.js";

const HEADER = ["label", "sku", "price", "glass", "battery", "temperature", "reported", "attention"];

function reportedAt({ report }: LabelStatus): string | undefined {
  return report && !report.needsTime ? new Date(1000 * report.clock).toISOString().replace(".000", "") : undefined;
}

function rowOf(status: LabelStatus): (string | undefined)[] {
  const { label, report, price, isOnGlass, isHeard, attention } = status;
  const volts = report?.millivolts && `${(report.millivolts / 1000).toFixed(2)} V`;
  return [
    ...[describeLabel(label), label.sku && quote(label.sku), price],
    report && `${isOnGlass ? "right" : "in doubt"}${isHeard ? "" : " when last heard"}`,
    report && [report.battery, volts].filter(Boolean).join(" "),
    report?.celsius === undefined ? undefined : `${report.celsius} °C`,
    reportedAt(status),
    attention.length > 0 ? `! ${attention.join("; ")}` : undefined,
  ];
}

function jsonOf(status: LabelStatus): object {
  const { label, report, price = null, attention } = status;
  const { id, name = null, sku = null, board, panel, link } = label;
  const { showing = null, battery = null, millivolts = null, celsius = null } = report ?? {};
  return {
    ...{ id, name, sku, board, panel, link, price, onGlass: status.isOnGlass, heard: status.isHeard },
    ...{ stale: status.isStale, reportedAt: reportedAt(status) ?? null },
    ...{ showing, battery, millivolts, celsius, attention },
  };
}

export async function status(flags: RouteFlags & { offline?: boolean }): Promise<void> {
  const shop = Shop.open(flags.shop);
  const chosen = chooseLabels(shop.labels(), flags.label);
  const { route, labels } = flags.offline ? { labels: chosen } : await openRoute(shop, chosen, flags);
  const statuses = await statusOf(shop, route, labels, 1000 * flags.timeout);
  const needy = statuses.filter(({ attention }) => attention.length > 0).length;
  if (flags.json) return console.log(JSON.stringify({ labels: statuses.map(jsonOf), needAttention: needy }, null, 2));
  printRows([HEADER, ...statuses.map(rowOf)]);
  console.log(`labels: ${statuses.length}, need attention: ${needy}`);
}

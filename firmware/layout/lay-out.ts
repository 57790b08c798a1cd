// The phase that turns tags into packed display lists.
import { fontFiles } from "shelfink:fonts";
import { layouts } from "shelfink:layouts";
import type { PreparedTag } from "../api.js";
import type { Order } from "../job.js";
import { tuning } from "../memory.js";
import type { Refresh } from "../plan/situation.js";
import { openFonts } from "../raster/font.js";
import { openList, type PackedList } from "../raster/packed-list.js";
import { tagAt, type Content } from "../tag/content.js";
import { addBatteryMark, BATTERY_MARK_ITEMS } from "./battery-mark.js";
import { layOut } from "./engine.js";
import { pageOf } from "./page.js";

function layOutTag(tag: PreparedTag, isMarked?: boolean): PackedList {
  const page = pageOf(tuning);
  const list = openList(isMarked ? BATTERY_MARK_ITEMS : 0);
  const faces = openFonts(Graphics, fontFiles);
  layOut(tag, page, faces, layouts, list.add);
  if (isMarked) addBatteryMark(page, list.add);
  list.orderTexts();
  return list.close();
}

/** Laying each of a typed order's tags out is what checks it. */
export function requireFit(order: Order): void {
  const content = order.content as Content;
  for (let index = 0; index < content.length; index++) {
    const tag = tagAt(content, index);
    if (tag) layOutTag(tag);
  }
}

/** Replaces a refresh's tags with their lists, which take less RAM. */
export function layOutRefresh(refresh: Refresh): void {
  refresh.wantedList = refresh.wantedTag && layOutTag(refresh.wantedTag, refresh.isMarked);
  refresh.shownList = refresh.shownTag && layOutTag(refresh.shownTag, refresh.isMarked);
  refresh.wantedTag = refresh.shownTag = undefined;
}

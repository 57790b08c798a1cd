import { ShelfinkError } from "../../errors.js";
import { pastLimit, type Sheet } from "./sheet.js";
import { builtInFormat, numberReader, type NumberReader } from "./xlsx-numbers.js";
import { damaged, Parts } from "./xlsx-parts.js";
import { isTrue, readRows, withMergedCells, type Workbook } from "./xlsx-rows.js";
import { readStrings } from "./xlsx-text.js";

const MAX_SHEETS = 200;
const MAX_STYLES = 100_000;

/** The number format of each cell style. */
function readFormats(parts: Parts, path: string): string[] {
  const own = new Map<number, string>();
  const ids: number[] = [];
  let list: string | undefined;
  parts.read(path, {
    open(name, attribute) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      if (name === "numFmt" && list === "numFmts")
        own.set(Number(attribute("numFmtId")), attribute("formatCode") ?? "");
      if (name === "xf" && list === "cellXfs") ids.push(Number(attribute("numFmtId") ?? 0));
      if (ids.length + own.size > MAX_STYLES) throw pastLimit(MAX_STYLES, "styles");
    },
    close(name) {
      if (name === list) list = undefined;
    },
  });
  return ids.map((id) => own.get(id) || builtInFormat(id));
}

/** The worksheets of an XLSX workbook. Formulas are never calculated: their stored results are read. */
export function xlsxSheets(bytes: Buffer): Sheet[] {
  const parts = new Parts(bytes);
  const main = parts.relationsOf("").find(({ kind }) => kind === "officeDocument")?.path ?? "xl/workbook.xml";
  if (!parts.has(main) || !/workbook[^/]*\.xml$/i.test(main))
    throw new ShelfinkError("it is an archive, but no XLSX workbook; save it as CSV or XLSX");
  const relations = parts.relationsOf(main);
  const listed: { name?: string; isHidden: boolean; path: string }[] = [];
  let [is1904, isCalculatedOnLoad, isStale] = [false, false, false];
  parts.read(main, {
    open(name, attribute) {
      if (name === "workbookPr") is1904 ||= isTrue(attribute("date1904"));
      if (name === "calcPr") {
        isCalculatedOnLoad = isTrue(attribute("fullCalcOnLoad"));
        isStale = attribute("calcMode") === "manual" && !isTrue(attribute("calcOnSave") ?? "1");
      }
      if (name !== "sheet") return;
      const { kind, path } = relations.find(({ id }) => id === attribute(":id")) ?? {};
      if (!path) throw damaged("a sheet is missing");
      const isHidden = (attribute("state") ?? "visible") !== "visible";
      if (kind === "worksheet" && listed.push({ name: attribute("name") ?? "", isHidden, path }) > MAX_SHEETS)
        throw pastLimit(MAX_SHEETS, "sheets");
    },
  });
  const [stringsPath, stylesPath] = ["sharedStrings", "styles"].map(
    (wanted) => relations.find(({ kind, path }) => kind === wanted && parts.has(path))?.path,
  );
  const formats = stylesPath ? readFormats(parts, stylesPath) : [];
  const readers: NumberReader[] = [];
  const workbook: Workbook = {
    ...{ parts, isCalculatedOnLoad, isStale },
    strings: stringsPath ? readStrings(parts, stringsPath) : [],
    readerOf: (style) => (readers[style] ??= numberReader(formats[style] ?? "General", is1904)),
  };
  return listed.map(({ name, isHidden, path }) => {
    const hiddenColumns = new Set<number>();
    return {
      ...{ name, isHidden },
      read: (visit) => readRows(workbook, path, withMergedCells(parts, path, visit), hiddenColumns),
      isColumnHidden: (place) => hiddenColumns.has(place),
    };
  });
}

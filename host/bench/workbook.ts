// Writes the XLSX files of the benchmark and the tests.
import AdmZip from "adm-zip";
import escapeXml from "escape-html";

/** A cell as it is stored: its value's text, and its `t` attribute, number format and formula. */
interface StoredCell {
  value?: string | number;
  type?: string;
  format?: string | number;
  formula?: string;
}

export interface SheetContent {
  name: string;
  rows: (string | number | StoredCell)[][];
  state?: string;
  /** From 1, like the next. */
  hiddenRows?: number[];
  hiddenColumn?: number;
  /** Such as `A2:A3`. */
  merged?: string;
}

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const FIRST_OWN_FORMAT = 164;

function relationsXml(targets: [kind: string, path: string][]): string {
  const each = targets.map(
    ([kind, path], id) => `<Relationship Id="r${id}" Type="${RELATIONS}/${kind}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join("")}</Relationships>`;
}

function stylesXml(formats: (string | number)[]): string {
  const ids = formats.map((format, index) => (typeof format === "number" ? format : FIRST_OWN_FORMAT + index));
  const own = formats.map((format, index) =>
    typeof format === "number" ? "" : `<numFmt numFmtId="${ids[index]}" formatCode="${escapeXml(format)}"/>`,
  );
  const styles = ids.map((id) => `<xf numFmtId="${id}"/>`);
  return `<styleSheet ${MAIN}><numFmts>${own.join("")}</numFmts><cellXfs>${styles.join("")}</cellXfs></styleSheet>`;
}

function indexIn<Key>(indexes: Map<Key, number>, key: Key): number {
  return indexes.get(key) ?? indexes.set(key, indexes.size).size - 1;
}

/** Of up to 26 columns. `settings` is XML for the workbook's own part. */
export function workbookOf(sheets: SheetContent[], settings: string = ""): AdmZip {
  const strings = new Map<string, number>();
  const formats = new Map<string | number, number>([[0, 0]]);
  const cellXml = (cell: SheetContent["rows"][0][0], reference: string): string => {
    if (typeof cell === "string") return cell && `<c r="${reference}" t="s"><v>${indexIn(strings, cell)}</v></c>`;
    const { value, type = "n", format = 0, formula }: StoredCell = typeof cell === "number" ? { value: cell } : cell;
    const stored = value === undefined ? "" : type === "inlineStr" ? `<is>${value}</is>` : `<v>${value}</v>`;
    return `<c r="${reference}" s="${indexIn(formats, format)}" t="${type}">${formula ? `<f>${formula}</f>` : ""}${stored}</c>`;
  };
  const sheetXml = ({ rows, hiddenRows, hiddenColumn, merged }: SheetContent): string => {
    const rowsXml = rows.map((cells, index) => {
      const own = cells.map((cell, place) => cellXml(cell, String.fromCharCode(65 + place) + (index + 1)));
      return `<row r="${index + 1}"${hiddenRows?.includes(index + 1) ? ' hidden="1"' : ""}>${own.join("")}</row>`;
    });
    const columns = hiddenColumn ? `<cols><col min="${hiddenColumn}" max="${hiddenColumn}" hidden="1"/></cols>` : "";
    const merges = merged ? `<mergeCells count="1"><mergeCell ref="${merged}"/></mergeCells>` : "";
    return `<worksheet ${MAIN}>${columns}<sheetData>${rowsXml.join("")}</sheetData>${merges}</worksheet>`;
  };

  const zip = new AdmZip();
  const add = (path: string, xml: string): unknown => zip.addFile(path, Buffer.from(xml));
  const paths = sheets.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  sheets.forEach((sheet, index) => add(`xl/${paths[index]}`, sheetXml(sheet)));
  const list = sheets.map(
    ({ name, state = "visible" }, id) =>
      `<sheet name="${escapeXml(name)}" sheetId="${id + 1}" state="${state}" r:id="r${id}"/>`,
  );
  add(
    "xl/workbook.xml",
    `<workbook ${MAIN} xmlns:r="${RELATIONS}">${settings}<sheets>${list.join("")}</sheets></workbook>`,
  );
  const texts = [...strings.keys()].map((text) => `<si><t>${escapeXml(text)}</t></si>`);
  add("xl/sharedStrings.xml", `<sst ${MAIN}>${texts.join("")}</sst>`);
  add("xl/styles.xml", stylesXml([...formats.keys()]));
  const parts = paths.map((path): [string, string] => ["worksheet", path]);
  add(
    "xl/_rels/workbook.xml.rels",
    relationsXml([...parts, ["sharedStrings", "sharedStrings.xml"], ["styles", "styles.xml"]]),
  );
  add("_rels/.rels", relationsXml([["officeDocument", "xl/workbook.xml"]]));
  return zip;
}

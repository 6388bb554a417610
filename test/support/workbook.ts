import { strToU8, zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** `{ serial }` is a spreadsheet's number of a day, shown as a date. */
function cellXml(value, place) {
  if (value === undefined) return "";
  if (typeof value === "string")
    return `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  return `<c r="${place}" s="${value.serial ? 1 : 0}"><v>${value.serial ?? value}</v></c>`;
}

function sheetXml(rows, after) {
  const lines = rows.map((row, line) => {
    const cells = row.map((value, at) => cellXml(value, `${"ABCDEFGH"[at]}${line + 1}`));
    return `<row r="${line + 1}">${cells.join("")}</row>`;
  });
  return `<worksheet xmlns="${MAIN}"><sheetData>${lines.join("")}</sheetData>${after}</worksheet>`;
}

/** An .xlsx file with rows for each sheet's name. `after` is further XML for each sheet. */
export function workbook(sheets, { after = "", date1904 = false } = {}) {
  const names = Object.keys(sheets);
  const each = (write) => names.map((name, at) => write(at + 1, name)).join("");
  const relations = (body) =>
    `<Relationships xmlns="${PACKAGE}/relationships">${body}</Relationships>`;
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const part = (path, type) =>
    `<Override PartName="/xl/${path}.xml" ContentType="${TYPE}.${type}+xml"/>`;
  const files = {
    "[Content_Types].xml":
      `<Types xmlns="${PACKAGE}/content-types">` +
      part("workbook", "sheet.main") +
      part("styles", "styles") +
      `${each((id) => part(`worksheets/sheet${id}`, "worksheet"))}</Types>`,
    "_rels/.rels": relations(relation("r1", "officeDocument", "xl/workbook.xml")),
    "xl/_rels/workbook.xml.rels": relations(
      each((id) => relation(`r${id}`, "worksheet", `worksheets/sheet${id}.xml`)),
    ),
    "xl/workbook.xml":
      `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><workbookPr date1904="${+date1904}"/>` +
      `<sheets>${each((id, name) => `<sheet name="${name}" sheetId="${id}" r:id="r${id}"/>`)}` +
      "</sheets></workbook>",
    "xl/styles.xml":
      `<styleSheet xmlns="${MAIN}">` +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  };
  names.forEach((name, at) => {
    files[`xl/worksheets/sheet${at + 1}.xml`] = sheetXml(sheets[name], after);
  });
  const bytes = Object.entries(files).map(([path, text]) => [path, strToU8(text)]);
  return zipSync(Object.fromEntries(bytes), { level: 1 });
}

import { strToU8, zipSync } from 'fflate';

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function cellXml(value, place) {
  if (value === null) return '';
  if (value instanceof Date) return `<c r="${place}" s="1"><v>${value.getTime() / 86_400_000 + 25_569}</v></c>`;
  return typeof value === 'number'
    ? `<c r="${place}"><v>${value}</v></c>`
    : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** A minimal xlsx file. A sheet is rows of numbers, texts, dates and nulls, or the XML of its rows. */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const rowXml = (row, index) =>
    `<row r="${index + 1}">${row.map((value, column) => cellXml(value, String.fromCharCode(65 + column) + (index + 1))).join('')}</row>`;
  const files = {
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="s${k}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, k) => `<Relationship Id="s${k}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${k}.xml"/>`).join('')}<Relationship Id="y" Type="${RELATIONS}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
  };
  Object.values(sheets).forEach((rows, k) => {
    files[`xl/worksheets/sheet${k}.xml`] =
      `<worksheet ${MAIN}><sheetData>${typeof rows === 'string' ? rows : rows.map(rowXml).join('')}</sheetData></worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)])));
}

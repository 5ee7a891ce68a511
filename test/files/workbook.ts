import { crc32, deflateRawSync } from 'node:zlib';

/** A zip archive, written by hand so that it owes nothing to the library that reads it. */
export function zip(files: Record<string, string>): Buffer {
  const bodies: Buffer[] = [];
  const directory: Buffer[] = [];
  const words = (size: 2 | 4, ...values: number[]): Buffer =>
    Buffer.concat(values.map((value) => Buffer.from(Uint32Array.of(value).buffer, 0, size)));
  for (const [path, text] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(data);
    const offset = Buffer.concat(bodies).length;
    const header = Buffer.concat([
      words(2, 20, 0, 8, 0, 33),
      words(4, crc32(data), packed.length, data.length),
      words(2, name.length, 0),
    ]);
    bodies.push(words(4, 0x04034b50), header, name, packed);
    directory.push(
      words(4, 0x02014b50),
      words(2, 20),
      header,
      words(2, 0, 0, 0),
      words(4, 0, offset),
      name,
    );
  }
  const [body, listing] = [Buffer.concat(bodies), Buffer.concat(directory)];
  const count = Object.keys(files).length;
  const end = [
    words(4, 0x06054b50),
    words(2, 0, 0, count, count),
    words(4, listing.length, body.length),
    words(2, 0),
  ];
  return Buffer.concat([body, listing, ...end]);
}

/**
 * A workbook from the XML of each sheet's rows. Style 1 is a date and time, 2 a time of day, and 3
 * a number with a unit. Shared string 0 is `Süd-1`.
 */
export function workbook(sheets: Record<string, string[]>, properties = ''): Buffer {
  const entries = Object.entries(sheets);
  const sheetParts = entries.map(([, rows], index): [string, string] => [
    `xl/worksheets/s${index}.xml`,
    `<worksheet><sheetData>${rows.map((row) => `<row>${row}</row>`).join('')}</sheetData></worksheet>`,
  ]);
  const listed = entries.map(([name], index) => `<sheet name="${name}" r:id="r${index}"/>`);
  const related = entries.map(
    (_, index) => `<Relationship Id="r${index}" Target="worksheets/s${index}.xml"/>`,
  );
  return zip({
    ...Object.fromEntries(sheetParts),
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${related.join('')}</Relationships>`,
    'xl/sharedStrings.xml':
      '<sst><si><r><t>Süd</t></r><r><t>-1</t></r><rPh><t>guide</t></rPh></si></sst>',
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy hh:mm"/>
      <numFmt numFmtId="165" formatCode="[Red]0.0 &quot;deg&quot;"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="21"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
  });
}

import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { read, refusal, valuesOf } from './read';

const CLEAN = `ts,coolant_temp_c,spindle_rpm,part_id,height_dev_um,event,offset_um
2026-03-14T06:00:00Z,21.5,1200,Süd-1,-1.5,,
2026-03-14T06:01:00Z,22,1200,A2,0.75,offset,2
`;
const at = (minute: number) => ({ machine: 'grinder', ts: `2026-03-14T06:0${minute}:00.000Z` });
const MESSAGES = [
  { ...at(0), kind: 'telemetry', coolant_temp_c: 21.5, spindle_rpm: 1200 },
  { ...at(0), kind: 'part', part_id: 'Süd-1', height_dev_um: -1.5 },
  { ...at(1), kind: 'telemetry', coolant_temp_c: 22, spindle_rpm: 1200 },
  { ...at(1), kind: 'part', part_id: 'A2', height_dev_um: 0.75 },
  { ...at(1), kind: 'event', event: 'offset', offset_um: 2 },
];
const GERMAN = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const eachLine = (change: (line: string, index: number) => string) =>
  CLEAN.trim().split('\n').map(change).join('\n');
const T0 = '2026-03-14T06:00:00Z';

test.each<[string, string | Buffer]>([
  ['as it is', CLEAN],
  ['with a byte-order mark', `\ufeff${CLEAN}`],
  ['in UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['in big-endian UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
  ['in UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
  ['with decomposed accents', CLEAN.normalize('NFD')],
  ['with Windows line ends and Ctrl-Z', `${CLEAN.replaceAll('\n', '\r\n')}\x1a`],
  ['with old Mac line ends', CLEAN.replaceAll('\n', '\r')],
  ['with tabs', CLEAN.replaceAll(',', '\t')],
  ['with bars', CLEAN.replaceAll(',', '|')],
  ['with semicolons and decimal commas', GERMAN],
  ['with thousands points', GERMAN.replaceAll('1200', '1.200')],
  ['with thousands spaces', GERMAN.replaceAll('1200', '1\u00a0200,0')],
  ['with thousands commas', CLEAN.replaceAll('1200', '"1,200"')],
  ['with a sep= line', `sep=~\n${CLEAN.replaceAll(',', '~')}`],
  ['quoted and padded', eachLine((line) => line.replace(/[^,]+/g, ' "$&" '))],
  [
    'under titles',
    `Line 2\nDate:,2026-03-14\nFrom,${T0},to,${T0}\n\nTime,Sensors,,Gauge\n${CLEAN}`,
  ],
  ['with empty rows', CLEAN.replaceAll('\n', '\n \n,,,\n')],
  ['with ragged rows', CLEAN.replace('-1.5,,', '-1.5').replace('offset,2', 'offset,2,,,')],
  ['with its columns reversed', eachLine((line) => line.split(',').reverse().join(','))],
  ['with a column of text', eachLine((line, index) => `${line},${index ? 'early' : 'shift'}`)],
  [
    'in capitals',
    eachLine((line, i) => (i ? line.replace('offset', 'OFFSET.') : line.toUpperCase())),
  ],
  ['with names as words', eachLine((line, index) => (index ? line : line.replaceAll('_', ' ')))],
  [
    'with a row of units',
    CLEAN.replace('coolant_temp_c', 'Coolant temp').replace('\n', '\n,[°C],1/min,-\n'),
  ],
  ['with units in cells', CLEAN.replace('21.5', '70.7 °F').replace('0.75', '0.75µm')],
  ['with a typographic minus', CLEAN.replace('-1.5', '−1.5')],
  ['with a trailing minus', CLEAN.replace('-1.5', '1.5-')],
  ['with exponents', CLEAN.replace('21.5', '2.15E+01')],
  ['newest first', CLEAN.replace(/\n(.*)\n(.*)/, '\n$2\n$1')],
])('a log %s gives the same messages', async (_how, content) => {
  const { sent, skips } = await read(content);
  expect(sent).toEqual(MESSAGES);
  expect(skips).toEqual([]);
});

describe('encodings', () => {
  test('text in a code page stops the run until the page is named', async () => {
    const cyrillic = iconv.encode(CLEAN.replace('Süd', 'Юг'), 'windows-1251');
    expect(await refusal(cyrillic)).toMatch(/line 2, part_id: .*not UTF-8.*--encoding/);
    const named = await read(cyrillic, { encoding: 'windows-1251' });
    expect(valuesOf(named, 'part_id')).toEqual(['Юг-1', 'A2']);
  });

  test('a code page that touches only headers and unread columns does not', async () => {
    const text = `Zeit;Kühlmittel [°F];Prüfer\n${T0};70,7;Jörg\n`;
    const log = await read(iconv.encode(text, 'windows-1252'), {
      map: ['Kühlmittel=coolant_temp_c'],
    });
    expect(valuesOf(log, 'coolant_temp_c')).toEqual([21.5]);
    expect(log.notes).toContain('Windows-1252');
  });

  test('characters, line ends and quoted cells survive the boundaries of chunks', async () => {
    const notes = Array.from(
      { length: 9000 },
      (_, index) => `皆方\n"${'é'.repeat(index % 23)}", ${index}`,
    );
    const rows = notes.map((note, index) => `${1.8e9 + index},"${note.replaceAll('"', '""')}"`);
    expect(valuesOf(await read(['ts,note', ...rows].join('\r\n')), 'note')).toEqual(notes);
  });
});

describe('columns', () => {
  test.each([
    ['Coolant Temp (°F)', '212', 'coolant_temp_c', 100],
    ['coolant_temp_f', '32', 'coolant_temp_c', 0],
    ['Ambient temperature [K]', '293.15', 'ambient_temp_c', 20],
    ['Bed ℃', '20', 'bed_temp_c', 20],
    ['T1_TEMP_C', '20', 't1_temp_c', 20],
    ['SpindlePower (W)', '9200', 'spindle_power_kw', 9.2],
    ['Spindle power (%)', '40', 'spindle_power_pct', 40],
    ['Height deviation in mm', '0.0015', 'height_dev_um', 1.5],
    ['Height (inch)', '0.5', 'height_mm', 12.7],
    ['Flatness / µm', '2', 'flatness_um', 2],
    ['Feed (mm/s)', '10', 'feed_m_min', 0.6],
    ['Probe F', '5', 'probe_f', 5],
    ['constructor', '5', 'constructor', 5],
    ['<b>x</b>', '5', '<b>x</b>', 5],
  ])('%s holding %s is read as %s', async (header, cell, field, value) => {
    const { sent } = await read(`ts\t${header}\n${T0}\t${cell}\n`);
    expect(sent.map((message) => Object.entries(message))).toContainEqual(
      expect.arrayContaining([[field, value]]),
    );
  });

  test('--map takes names and positions, and keeps or supplies the unit', async () => {
    const text = `#,When,"Oil, °F (S/N 7)",a=b,Size,Junk\n1,${T0},70.7,9200,0.002,4\n`;
    const map = [
      '2=ts',
      'oil=coolant_temp_c',
      'a=b=spindle_power_w',
      '5=height_dev_mm',
      '*=ignore',
    ];
    expect((await read(text, { map })).sent).toEqual([
      { ...at(0), kind: 'telemetry', coolant_temp_c: 21.5, spindle_power_kw: 9.2 },
      { ...at(0), kind: 'part', part_id: '20260314T060000Z', height_dev_um: 2 },
    ]);
  });

  test('a file with no header is read by position', async () => {
    const text = `${T0},21.5\n2026-03-14T06:01:00Z,22\n`;
    expect(await refusal(text)).toMatch(/no header.*--map 1=ts/);
    const log = await read(text, { map: ['1=ts', '2=coolant_temp_c'] });
    expect(valuesOf(log, 'coolant_temp_c')).toEqual([21.5, 22]);
  });

  test("a logger's header is found between its station line and its rows of units", async () => {
    const text = `LOG5,Hall,Model 9,T\nTIMESTAMP,RECORD,Bed,Drive\nTS,RN,Deg F,W\n,,Avg,Smp\n${T0},0,70.7,3`;
    expect((await read(text)).sent).toMatchObject([{ bed_temp_c: 21.5, drive_w: 3 }]);
  });

  test("a historian's rows of name and value become columns", async () => {
    const text = `Time,TagName,Value,Unit\n${T0},Oil,70.7,°F\n${T0},spindle_rpm,1200,`;
    expect((await read(text, { map: ['Oil=coolant_temp_c'] })).sent).toEqual([
      { ...at(0), kind: 'telemetry', coolant_temp_c: 21.5 },
      { ...at(0), kind: 'telemetry', spindle_rpm: 1200 },
    ]);
  });

  test('a known name with no unit is not guessed at', async () => {
    const log = await read(`ts,Height,Flatness\n${T0},20.001,2\n`);
    expect(log.sent).toEqual([{ ...at(0), kind: 'telemetry', height: 20.001, flatness: 2 }]);
    expect(log.notes).toContain('--map 3=flatness_um');
  });

  test.each([
    [
      `ts,Oil,Oil\n${T0},1,2`,
      ['Oil=coolant_temp_c'],
      /columns 2 and 3 are both called "Oil".*--map 2=/,
    ],
    [
      `ts,coolant_temp_c,Coolant temp (°F)\n${T0},1,2`,
      [],
      /two columns hold coolant_temp_c.*--map 3=ignore/,
    ],
    [`Start time,End time,x\n${T0},${T0},1`, [], /could be the time.*--map 1=ts/],
    ['a,coolant_temp_c\n1,2', [], /no column holds a date and time.*--map 1=ts/],
    [CLEAN, ['Oil=coolant_temp_c'], /no column "Oil".*2 "coolant_temp_c"/],
    [CLEAN, ['Oil'], /SOURCE=field/],
    [`ts,Load (%)\n${T0},40`, ['Load=spindle_power_kw'], /is in %.*\[kW\]/],
    [`${CLEAN}ts,spindle_rpm,coolant_temp_c\n${T0},1200,21`, [], /line 4: a second header/],
  ])('an unclear layout is refused with its remedy: %#', async (text, map, message) => {
    expect(await refusal(text, { map })).toMatch(message);
  });
});

describe('numbers', () => {
  const text = `ts;spindle_rpm\n${T0};1,200\n`;

  test('1,200 alone needs --decimal', async () => {
    expect(await refusal(text)).toMatch(/line 2, spindle_rpm: "1,200" is ambiguous.*--decimal/);
    expect(valuesOf(await read(text, { decimal: 'comma' }), 'spindle_rpm')).toEqual([1.2]);
    expect(valuesOf(await read(text, { decimal: 'point' }), 'spindle_rpm')).toEqual([1200]);
  });

  test("a height is not taken for thousands on the strength of another column's commas", async () => {
    const mixed = `ts;coolant_temp_c;height_mm\n${T0};21,5;20.001`;
    expect(await refusal(mixed)).toMatch(/height_mm: "20.001" is ambiguous/);
    const { sent } = await read(mixed, { decimal: 'point' });
    expect(sent).toMatchObject([{ coolant_temp_c: 21.5 }, { height_mm: 20.001 }]);
  });

  test('a number far down the file settles it', async () => {
    const rows = Array.from({ length: 3000 }, (_, index) => `${1.8e9 + index};21,125`);
    const log = await read(['ts;coolant_temp_c', ...rows, '1900000000;21,5'].join('\n'));
    expect(valuesOf(log, 'coolant_temp_c')[0]).toBe(21.125);
  });

  test('any number comes back from its German spelling', async () => {
    const numbers = fc.sample(fc.integer({ min: -2e9, max: 2e9 }), { seed: 1, numRuns: 500 });
    const expected = numbers.map((number) => number / 1000);
    const rows = expected.map(
      (number, index) => `${1.8e9 + index};${number.toLocaleString('de-DE')}`,
    );
    expect(valuesOf(await read(['ts;x', ...rows].join('\n')), 'x')).toEqual(expected);
  });
});

describe('bad cells and rows', () => {
  test('a bad cell is skipped alone, and named', async () => {
    const { sent, skips } = await read(CLEAN.replace('21.5', 'warm').replace('0.75', '#DIV/0!'));
    expect(skips).toEqual([
      'log, line 2, coolant_temp_c: "warm" is not a number',
      'log, line 3, height_dev_um: "#DIV/0!" is not a number',
    ]);
    expect(sent[0]).toEqual({ ...at(0), kind: 'telemetry', spindle_rpm: 1200 });
    expect(sent[3]).toEqual({ ...at(1), kind: 'part', part_id: 'A2' });
  });

  test('a cell that says "no reading" is counted, and is no mistake', async () => {
    const { reports, skips } = await read(CLEAN.replace('21.5', 'NaN').replace('1200', '--'));
    expect([reports[0]?.cells_missing, skips]).toEqual([2, []]);
  });

  test.each([
    ['Total,43.5', 'line 3, ts: "Total" is not a date and time'],
    ['1970-01-20T00:00:00Z,20', 'line 3, ts: "1970-01-20T00:00:00Z" is not a time between'],
    ['2026-02-30T00:00:00Z,20', 'is not a date in the calendar'],
    ['1.77E+12,20', 'has lost its last digits'],
    [`${T0},"21`, 'line 3: a quote is opened and never closed'],
    [
      `${T0},21,5,1200,A9,0,7,,1`,
      'line 3: 9 cells, but the header has 7; a number with a decimal comma',
    ],
    [CLEAN.split('\n')[0] ?? '', 'line 3: repeats the header'],
    [`${T0},,,,,polish`, 'line 3, event: "polish" is unknown'],
    [`${T0},,,,,,3`, 'line 3, offset_um: 3 is not applied'],
  ])('the row %s is reported, and costs no other', async (row, reason) => {
    const { sent, skips } = await read(CLEAN.replace(',,\n', `,,\n${row}\n`));
    expect(sent).toEqual(MESSAGES);
    expect(skips).toEqual([expect.stringContaining(reason)]);
  });

  test('a decimal comma that pushes only an empty cell off the end is caught too', async () => {
    const { sent, skips } = await read(`ts,x,y,z\n${T0},21.5,9.5,\n2026-03-14T06:01:00Z,21,6,9.5,`);
    expect([sent.length, skips]).toEqual([1, [expect.stringContaining('line 3: 5 cells')]]);
  });

  test('two stray quotes do not swallow the rows between them', async () => {
    const log = await read(`ts,part_id\n${T0},"A\n${T0},B\n${T0},C"`);
    expect([valuesOf(log, 'part_id'), log.skips.length]).toEqual([['B', 'C"'], 1]);
  });

  test('a flood of bad cells is counted, not listed', async () => {
    const rows = Array.from({ length: 500 }, (_, index) => `${1.8e9 + index},warm`);
    const { skips } = await read(['ts,coolant_temp_c', ...rows].join('\n'));
    expect(skips).toHaveLength(11);
    expect(skips.at(-1)).toContain('490 more');
  });
});

test.each<[string | Buffer, RegExp]>([
  ['', /is empty/],
  ['x'.repeat(3_000_000), /line 1: longer than the limit of 1048576/],
  [`ts${',x'.repeat(5000)}`, /5001 columns; the limit is 1000/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel workbook/],
  [Buffer.from(Array.from({ length: 5000 }, (_, index) => (index * 7919) % 256)), /^log/],
])('what is no log is refused with its cause: %#', async (content, message) => {
  expect(await refusal(content)).toMatch(message);
});

describe('the two heads, roughness and the wheels', () => {
  test.each([
    ['Ra', 'roughness_um', 2],
    ['Ra [µin]', 'roughness_um', 0.0508],
    ['Ra left', 'roughness_left_um', 2],
    ['Roughness Ra (R) [µm]', 'roughness_right_um', 2],
    ['Flatness, right face [mm]', 'flatness_right_um', 2000],
    ['Power L [kW]', 'spindle_power_left_kw', 2],
    ['Right spindle power (W)', 'spindle_power_right_kw', 0.002],
    ['Left spindle °C', 'spindle_temp_left_c', 2],
    ['spindle_temp_right_c', 'spindle_temp_right_c', 2],
    ['Speed R [1/min]', 'spindle_right_rpm', 2],
    ['spindle_rpm_left', 'spindle_left_rpm', 2],
    ['Wear LH [mm]', 'wheel_wear_left_um', 2000],
    ['Power L1 [kW]', 'power_l1_kw', 2],
    ['Left bearing temp [°C]', 'left_bearing_temp_c', 2],
    ['Rz [µm]', 'rz_um', 2],
    ['Feed [mm/s]', 'feed_m_min', 0.12],
    ['zone', 'zone', 2],
    ['feed_mm_rev', 'feed_mm_rev', 2],
  ])('%s is %s', async (header, field, value) => {
    const result = await read(`ts;${header}\n${T0};2\n`);
    expect(valuesOf(result, field)).toEqual([value]);
    expect(result.notes.includes('was read in µm')).toBe(['Ra', 'Ra left'].includes(header));
  });

  test('a dress of the band and a wheel profile are read from their columns', async () => {
    const { sent, skips } = await read(`ts;Event;Zone;Dresser feed [µm/rev];Side;points_mm
${T0};Dress;Band;150;;
${T0};Wheel profile;;;Left;[[200, 0], [280, 0.02]]
`);
    expect(skips).toEqual([]);
    expect(sent).toMatchObject([
      { event: 'dress', zone: 'band', feed_mm_rev: 0.15 },
      {
        event: 'wheel_profile',
        side: 'left',
        points_mm: [
          [200, 0],
          [280, 0.02],
        ],
      },
    ]);
  });
});

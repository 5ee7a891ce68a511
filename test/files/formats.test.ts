import { describe, expect, test } from 'vitest';
import { read, refusal, valuesOf } from './read';
import { workbook, zip } from './workbook';

const UTC = { timezone: 'UTC' };
const T0 = '2026-03-14T06:00:00.000Z';

describe('JSON Lines', () => {
  test('carries all three kinds, with faces and tolerances', async () => {
    const faces = { left: { radius_mm: 10, z_um: [0, 1, 0] } };
    const tolerances = { height_dev_um: { lower: -4, upper: 4 } };
    const lines = [
      { ts: T0, event: 'setup', tolerances, feed_m_min: 0.8 },
      [{ TS: T0, oil: { temp_f: '70,7' } }],
      { topic: 'plant/G2/part', payload: { ts: T0, id: 'm1', part_id: 17, faces } },
    ];
    const { sent } = await read(lines.map((line) => JSON.stringify(line)).join('\n'), {
      machine: 'G1',
    });
    expect(sent).toEqual([
      { machine: 'G1', kind: 'telemetry', ts: T0, feed_m_min: 0.8 },
      { machine: 'G1', kind: 'event', ts: T0, event: 'setup', tolerances, feed_m_min: 0.8 },
      { machine: 'G1', kind: 'telemetry', ts: T0, oil_temp_c: 21.5 },
      { machine: 'G2', kind: 'part', ts: T0, id: 'm1', part_id: '17', faces },
    ]);
  });

  test('a broken line costs no other, and a redelivered id counts once', async () => {
    const good = (second: number) =>
      `{"ts": ${1.8e9 + second}, "id": "m${second % 2}", "x": ${second}}`;
    const log = await read([good(0), '{"ts": oops', '7', good(1), good(2)].join('\n'));
    expect(valuesOf(log, 'x')).toEqual([0, 1]);
    expect(log.skips).toEqual([
      expect.stringMatching(/line 2: .* is not JSON/),
      'log, line 3: expected a JSON object, but got 7',
    ]);
  });

  test('an indented list is read too', async () => {
    const list = [
      { ts: T0, note: 'a "}" {' },
      { ts: T0, oil: { temp_c: 21 } },
    ];
    const { sent } = await read(JSON.stringify(list, null, 2));
    expect(sent).toMatchObject([{ note: 'a "}" {' }, { oil_temp_c: 21 }]);
  });

  test('a bare NaN or a last comma costs no other field', async () => {
    const { sent } = await read(`{"ts": "${T0}", "x": NaN, "y": 2, "part_id": "NaN,}", }`);
    expect(sent).toMatchObject([{ y: 2 }, { part_id: 'NaN,}' }]);
  });
});

describe('xlsx', () => {
  const texts = (...cells: string[]) =>
    cells.map((cell) => `<c t="inlineStr"><is><t>${cell}</t></is></c>`).join('');
  const header = texts('Date', 'Time', 'Coolant temp (°F)', 'part_id', 'height_dev_um');
  const row = (days: number) =>
    `<c s="1"><v>${days}</v></c><c s="2"><v>0.25</v></c><c s="3"><v>70.7</v></c><c t="s"><v>0</v></c><c><f>1+1</f><v>1.234</v></c>`;
  const messages = [
    { kind: 'telemetry', ts: T0, coolant_temp_c: 21.5 },
    { kind: 'part', ts: T0, part_id: 'Süd-1', height_dev_um: 1.234 },
  ];

  test('the one sheet with a log is read, with its dates, strings and formula results', async () => {
    const book = workbook({
      Cover: [texts('Report', 'March')],
      Data: [texts('Title'), header, row(46_095)],
    });
    expect((await read(book, UTC)).sent).toMatchObject(messages);
  });

  test('days may count from 1904', async () => {
    const book = workbook({ Data: [header, row(44_633)] }, 'date1904="1"');
    expect((await read(book, UTC)).sent).toMatchObject(messages);
  });

  test('two sheets with logs need --sheet', async () => {
    const book = workbook({ Early: [header, row(46_000)], Late: [header, row(46_095)] });
    expect(await refusal(book, UTC)).toMatch(/"Early", "Late".*--sheet/);
    expect((await read(book, { ...UTC, sheet: 'late' })).sent).toMatchObject(messages);
  });

  test('cells keep their columns across gaps, and an error is skipped alone', async () => {
    const gappy =
      '<c s="1"><v>46095</v></c><c s="2"><v>0.25</v></c><c t="e"><v>#REF!</v></c><c r="E2"><v>2</v></c>';
    const log = await read(workbook({ Data: [header, gappy] }), UTC);
    expect(log.sent).toMatchObject([{ kind: 'part', height_dev_um: 2 }]);
    expect(log.skips).toEqual(['log, line 2, coolant_temp_c: "#REF!" is not a number']);
  });

  test('a cut-off workbook and a plain archive are told apart', async () => {
    expect(await refusal(workbook({ Data: [header] }).subarray(0, 200))).toContain('damaged');
    expect(await refusal(zip({ 'log.csv': 'ts,x' }))).toContain('not an .xlsx workbook');
  });
});

describe('Q-DAS DFQ', () => {
  const description = `K0100 2
K1001 Roller 20
K2142/0 mm
K2001/1 10
K2002/1 Länge
K2101/1 20
K2112/1 -0.004
K2113/1 0.006
K2001/2 20
K2002/2 Ebenheit
K2110/2 0
K2120/2 2
K2111/2 0,003
`;
  const map = ['Länge=height_dev_um', '20=flatness_um'];
  const messages = [
    {
      event: 'setup',
      part_type: 'Roller 20',
      nominal_height_mm: 20,
      tolerances: { height_dev_um: { lower: -4, upper: 6 }, flatness_um: { upper: 3 } },
    },
    { ts: '2026-03-02T06:00:00.000Z', height_dev_um: 1.5, flatness_um: 2, lot: 'L7' },
    { ts: '2026-03-02T06:01:00.000Z', height_dev_um: -1 },
  ];

  test('Ra of each face is known by its name, and brings its limit', async () => {
    const keys = 'K0100 2\nK2142/0 um\nK2002/1 Ra links\nK2002/2 Ra rechts\nK2111/0 0.4\n';
    const { sent } = await read(
      `${keys}K0001/1 0.31\nK0001/2 0.35\nK0004/0 02.03.2026/06:00:00`,
      UTC,
    );
    expect(sent).toMatchObject([
      { event: 'setup', tolerances: { roughness_um: { upper: 0.4 } } },
      { roughness_left_um: 0.31, roughness_right_um: 0.35 },
    ]);
  });

  test.each([
    [
      'K fields',
      'K0001/1 20.0015\nK0001/2 0.002\nK0004/0 02.03.2026/06:00:00\nK0006/0 #L7\nK0001/1 19,999\nK0004/1 2.3.26/6:1:0',
    ],
    [
      'numbered values',
      'K0001/1/1 20.0015\nK0001/1/2 19.999\nK0004/1/1 03/02/26/06:00\nK0004/1/2 03/02/26/06:01\nK0006/1/1 L7\nK0001/2/1 0.002\nK0004/2/1 03/02/26/06:00',
    ],
    [
      'lines of values',
      '2.00015E+0001~0~26-03-02/06:00:00~0~#L7^0.002~0\n19.999~0~26-03-02/06:01:00^0~255'
        .replaceAll('~', '\x14')
        .replaceAll('^', '\x0f'),
    ],
  ])('%s give the parts, after a set-up with the nominal and limits', async (_notation, values) => {
    const { sent, skips } = await read(Buffer.from(description + values, 'latin1'), {
      ...UTC,
      map,
    });
    expect(sent).toMatchObject(messages);
    expect([sent[2]?.flatness_um, skips]).toEqual([undefined, []]);
  });

  test('a value marked as not valid is reported, and not used', async () => {
    const values = 'K0001/1 25\nK0002/1 2\nK0004/1 02.03.2026/06:00:00';
    const { sent, skips } = await read(description + values, { ...UTC, map });
    expect([sent, skips]).toEqual([[], [expect.stringContaining('"25" is marked as not valid')]]);
  });

  test('a description without values says where they may be', async () => {
    expect(await refusal(description)).toContain('.dfx');
  });
});

describe('MTConnect SHDR', () => {
  test('readings are taken from among commands, conditions, messages, series and assets', async () => {
    const stream = `* shdrVersion: 2
2026-03-14T06:00:00.000000|Stemp|UNAVAILABLE|execution|ACTIVE|Srpm|1200
2026-03-14T06:00:01Z|system|FAULT|17|1|HIGH|Too hot|Stemp|43.5
2026-03-14T06:00:02Z|message|104|Change the wheel
2026-03-14T06:00:03Z|vibration|3|100|0.1 0.2 0.3
2026-03-14T06:00:04Z|@ASSET@|W1|CuttingTool|--multiline--A1
<CuttingTool>|1|2</CuttingTool>
--multiline--A1
2026-03-14T06:00:05Z@60|Stemp|44`;
    const map = ['Stemp=spindle_temp_c', 'Srpm=spindle_rpm'];
    const { sent, skips } = await read(stream, { map, plantTimezone: 'Asia/Tokyo' });
    const telemetry = { machine: 'grinder', kind: 'telemetry' };
    expect(sent).toEqual([
      { ...telemetry, ts: T0, spindle_rpm: 1200 },
      { ...telemetry, ts: '2026-03-14T06:00:01.000Z', spindle_temp_c: 43.5 },
      { ...telemetry, ts: '2026-03-14T06:00:05.000Z', spindle_temp_c: 44 },
    ]);
    expect(skips).toEqual([]);
  });
});

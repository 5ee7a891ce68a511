import { nameSchema } from '@grindtwin/contracts';
import { UserError } from '../../user-error';
import { quote } from '../bad-input';
import { spellClock, spellTime } from './cells/dates';
import { cleanText } from './cells/text';
import { isSerialDay, looksLikeTime } from './cells/time-reader';
import { splitUnit, type Unit } from './cells/units';
import { ALL_OTHERS, columnsNamed, IGNORE, listHeaders, type MapRule } from './column-map';
import { destinationOf, valueTypeOf, type Destination, type ValueType } from './fields';
import { namesTime, readHeading, type Heading } from './heading';
import { isBlank, type Row } from './table';

export interface Column {
  index: number;
  header: string;
  heading: Heading;
  field: string;
  destination: Destination;
  type: ValueType;
  /** The user or the header says what it is. Any other column is read only if it holds numbers. */
  expected: boolean;
  from?: Unit;
  to?: Unit;
}

export interface TimeColumns {
  /** The date and time, or the date alone. */
  main: Column;
  /** The time of day, where it has its own column. */
  clock?: Column;
  datesOnly: boolean;
}

export interface Layout {
  time: TimeColumns;
  /** All others that may be read. */
  columns: Column[];
}

const TIME_FIELDS = ['ts', 'date', 'time'];

/** Decides what each column is, from the user's rules, the headers and the first rows. */
export function layOut(name: string, headers: string[], rules: MapRule[], sample: Row[]): Layout {
  const { mapped, unmapped } = assignFields(name, headers, rules);
  const time = findTime(name, headers, mapped, unmapped, sample);
  const readsOthers = !rules.some(({ source }) => source === ALL_OTHERS);
  const taken = new Set(mapped.map(({ field }) => field));
  const columns = [...mapped, ...unmapped.filter(({ field }) => !taken.has(field))]
    .filter(({ index }) => index !== time.main.index && index !== time.clock?.index)
    .filter(({ field }) => !TIME_FIELDS.includes(field) && nameSchema.safeParse(field).success)
    .filter(({ field, expected }) => field !== '__proto__' && (expected || readsOthers))
    .sort((a, b) => a.index - b.index);
  return { time, columns };
}

export function assignFields(
  name: string,
  headers: string[],
  rules: MapRule[],
): { mapped: Column[]; unmapped: Column[] } {
  const targets = new Map<number, string>();
  for (const rule of rules) {
    const [index, twin] = columnsNamed(rule, headers);
    if (index === undefined) continue;
    if (twin !== undefined) {
      throw new UserError(
        `${name}: columns ${index + 1} and ${twin + 1} are both called ${quote(rule.source)}.`,
        `Name the one you mean by its position, such as --map ${index + 1}=${rule.target}.`,
      );
    }
    targets.set(index, rule.target);
  }
  const mapped: Column[] = [];
  const unmapped: Column[] = [];
  headers.forEach((header, index) => {
    const target = targets.get(index);
    if (target?.toLowerCase() === IGNORE) return;
    (target === undefined ? unmapped : mapped).push(describeColumn(name, index, header, target));
  });
  return { mapped, unmapped };
}

function describeColumn(name: string, index: number, header: string, target?: string): Column {
  const heading = readHeading(header);
  const wanted = target === undefined ? heading : readHeading(target);
  const field = target === undefined || wanted.known ? wanted.field : target;
  const column: Column = {
    index,
    header,
    heading,
    field,
    destination: destinationOf(field),
    type: valueTypeOf(field),
    expected: target !== undefined || heading.known,
  };
  const to = splitUnit(field).unit;
  if (column.type !== 'number' || !to || !column.expected) return column;

  // `--map Oil=coolant_temp_f` says what the header does not.
  const told = wanted.unitStated || wanted.unit !== to ? wanted.unit : undefined;
  const inHeader = heading.unit ?? (heading.known ? splitUnit(heading.field).unit : undefined);
  const from = told ?? inHeader ?? to;
  if (from.quantity === to.quantity) return { ...column, from, to };
  if (!wanted.known) return column;
  throw new UserError(
    `${name}: column ${index + 1}, ${quote(header)}, is in ${from.symbol}, which cannot be turned into the ${to.symbol} of ${field}.`,
    `To take its numbers as they are, use --map '${index + 1}=${field} [${to.symbol}]'.`,
  );
}

type TimeContent = 'instant' | 'date' | 'clock';

function findTime(
  name: string,
  headers: string[],
  mapped: Column[],
  unmapped: Column[],
  sample: Row[],
): TimeColumns {
  const free = unmapped.filter(
    ({ heading, field }) => !heading.known || TIME_FIELDS.includes(field),
  );
  const holding = (columns: Column[], ...contents: TimeContent[]): Column[] =>
    columns.filter((column) => contents.some((content) => content === contentOf(column, sample)));
  const chosen = mapped.filter(({ field }) => TIME_FIELDS.includes(field));
  const named = free.filter(({ heading }) => namesTime(heading));
  const clocks = [chosen, named, free].map((columns) => holding(columns, 'clock'));
  const isClock = (column: Column): boolean => contentOf(column, sample) === 'clock';

  const [main, rival] =
    [
      chosen.filter((column) => !isClock(column) && (column.field !== 'time' || chosen.length < 2)),
      named.filter((column) => column.field === 'ts' && !isClock(column)),
      holding(named, 'instant'),
      holding(named, 'date'),
      holding(free, 'instant', 'date'),
      named.filter((column) => column.heading.known && !isClock(column)).slice(0, 1),
    ].find((columns) => columns.length > 0) ?? [];
  if (!main) {
    throw new UserError(
      `${name}: no column holds a date and time. The columns are ${listHeaders(headers)}.`,
      'Call it ts, or name it with --map, such as --map 1=ts. For two columns, use --map 1=date --map 2=time.',
    );
  }
  const toldClock = chosen.find((column) => column.field === 'time' && column !== main);
  const needsClock = contentOf(main, sample) === 'date';
  const [clock, rivalClock] = toldClock
    ? [toldClock]
    : (needsClock && clocks.find((columns) => columns.length > 0)) || [];
  if (rival) throw twoTimes(name, main, rival, 'ts');
  if (clock && rivalClock) throw twoTimes(name, clock, rivalClock, 'time');
  const hasClock = sample.some(
    ({ cells }) => spellTime(cleanText(cells[main.index]))?.clockMs !== undefined,
  );
  return { main, clock, datesOnly: needsClock && !clock && !hasClock };
}

function twoTimes(name: string, one: Column, other: Column, field: string): UserError {
  return new UserError(
    `${name}: both column ${one.index + 1}, ${quote(one.header)}, and column ${other.index + 1}, ${quote(other.header)}, could be the time.`,
    `Choose one, such as --map ${one.index + 1}=${field}.`,
  );
}

/** What most of a column's first cells hold. A number is a time only under a time's name. */
function contentOf({ index, heading, field }: Column, sample: Row[]): TimeContent | undefined {
  const cells = sample.map((row) => row.cells[index]).filter((cell) => !isBlank(cell));
  const named = namesTime(heading) || TIME_FIELDS.includes(field);
  const contents = cells.slice(0, 20).map((cell): TimeContent | undefined => {
    const text = typeof cell === 'string' ? cell : '';
    if (!named && /^[\d.,]*$/.test(text) && text.split('.').length !== 3) return undefined;
    const spelled = spellTime(typeof cell === 'number' ? String(cell) : text);
    const clock = /:|\..*\./.test(text) ? spellClock(text) : undefined;
    if (spelled && looksLikeTime(cell)) return spelled.clockMs === undefined ? 'date' : 'instant';
    if (clock) return 'clock';
    return named && (isSerialDay(cell) || looksLikeTime(cell)) ? 'instant' : undefined;
  });
  const count = (content: TimeContent): number => contents.filter((c) => c === content).length;
  // A date column saved by a spreadsheet often has a midnight after every date.
  const midnights = cells.every((cell) => typeof cell === 'string' && !spellTime(cell)?.clockMs);
  if (count('instant') + count('date') > contents.length / 2) {
    const spelledOut = cells.some((cell) => typeof cell === 'string' && spellTime(cell));
    return count('instant') === 0 || (midnights && spelledOut) ? 'date' : 'instant';
  }
  return count('clock') > contents.length / 2 ? 'clock' : undefined;
}

import { readFileSync } from 'node:fs';
import { settingsSchema } from '@grindtwin/contracts';
import { isMap, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { describeError, UserError } from '../user-error';

/** Reads and checks the YAML settings. They are returned as written, with no defaults filled in. */
export function readSettingsFile(path: string): Record<string, unknown> {
  const lines = new LineCounter();
  const document = parseDocument(readText(path), { lineCounter: lines, prettyErrors: false });
  const at = (offset: number): string => `${path}, line ${lines.linePos(offset).line}`;

  const [syntaxError] = document.errors;
  if (syntaxError) throw new UserError(`${at(syntaxError.pos[0])}: ${syntaxError.message}`);

  const written: unknown = document.toJS({ reviver: dropEmpty }) ?? {};
  const result = settingsSchema.safeParse(written);
  if (result.success) return written as Record<string, unknown>;
  const mistakes = result.error.issues
    .flatMap(explain)
    .map(
      ({ keys, message }) =>
        `${at(offsetOf(document, keys))}: ${keys.join('.') || 'the file'}: ${message}`,
    );
  throw new UserError(mistakes.join('\n'));
}

/** A section whose lines are all commented out reads as null, and means "not set". */
function dropEmpty(_key: unknown, value: unknown): unknown {
  return value ?? undefined;
}

function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new UserError(
      `Cannot read the settings file: ${describeError(error)}`,
      'Check the path given to --config.',
    );
  }
  // Windows editors and PowerShell save UTF-16, which they mark.
  const mark = bytes.subarray(0, 2).toString('hex');
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new UserError(`${path} is not UTF-8 text.`, 'Save it again as UTF-8.');
  }
}

function explain(issue: z.core.$ZodIssue): { keys: string[]; message: string }[] {
  const keys = issue.path.map(String);
  if (issue.code !== 'unrecognized_keys') return [{ keys, message: issue.message }];
  return issue.keys.map((key) => ({ keys: [...keys, key], message: 'there is no such setting' }));
}

/** Where the deepest key of a path that the file has is written. */
function offsetOf(document: Document, keys: string[]): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of keys) {
    if (!isMap(node)) break;
    const pair = node.items.find((item) => isScalar(item.key) && String(item.key.value) === key);
    if (!pair || !isScalar(pair.key)) break;
    offset = pair.key.range?.[0] ?? offset;
    node = pair.value;
  }
  return offset;
}

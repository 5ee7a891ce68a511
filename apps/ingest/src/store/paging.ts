import type { Page } from '@grindtwin/contracts';

/** A row's place in a list that is sorted by time and then ordinal, or by one key and then 0. */
export type Position = readonly [number, number];

export interface PageRequest {
  limit: number;
  /** Only rows before this position. */
  cursor?: Position;
}

export interface RangePageRequest extends PageRequest {
  /** Inclusive. */
  from?: number;
  /** Exclusive. */
  to?: number;
}

/** The position that every row of the page must come before. */
export function upperBound({ cursor, to = Number.MAX_SAFE_INTEGER }: RangePageRequest): Position {
  return cursor && cursor[0] < to ? cursor : [to, 0];
}

/** Makes a page from up to `limit + 1` rows: the extra one shows that another page follows. */
export function toPage<Row, Item>(
  rows: Row[],
  limit: number,
  positionOf: (row: Row) => Position,
  toItem: (row: Row) => Item,
): Page<Item> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    items: rows.slice(0, limit).map(toItem),
    next: last === undefined ? null : positionOf(last).join('.'),
  };
}

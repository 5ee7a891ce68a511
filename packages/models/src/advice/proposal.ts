import type { Suggestion } from '@grindtwin/contracts';

/** What an adviser would have the operator do now. The book gives it an id, a time and a state. */
export type Proposal = Omit<
  Suggestion,
  'id' | 'state' | 'ts' | 'closed_ts' | 'applied_amount' | 'outcome'
>;

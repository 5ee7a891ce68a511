/** The inputs of a planner tool, described once for its form, its flags and its files. */
import { z } from 'zod';

export interface PlanRange {
  /** Hard limits, both allowed. */
  min: number;
  max: number;
  integer?: boolean;
}

interface Described {
  label: string;
  /** The heading that it stands under. Fields of one group follow each other. */
  group: string;
  help?: string;
  /** Its name on the command line, if that is not its key with dashes. */
  flag?: string;
  /** It only counts, and is only shown, while another input has one of these values. */
  when?: { input: string; is: readonly (string | boolean)[] };
}

export interface PlanNumberField extends Described, PlanRange {
  kind: 'number';
  unit?: string;
  example: number | null;
  /** Lets it be left empty, and says what that means: `the smallest in the table`. */
  whenEmpty?: string;
  /**
   * It tells how the table's readings were taken. Beside a user's own table, the example's value
   * is never used without a warning.
   */
  describesTable?: boolean;
}

export interface PlanListField extends Described, PlanRange {
  kind: 'list';
  unit?: string;
  example: readonly number[];
  minItems: number;
  maxItems: number;
}

export interface PlanChoiceField extends Described {
  kind: 'choice';
  /** Each value, with its label. */
  options: Readonly<Record<string, string>>;
  example: string;
}

export interface PlanToggleField extends Described {
  kind: 'toggle';
  example: boolean;
}

export interface PlanColumn extends PlanRange {
  label: string;
  unit?: string;
  /** The column may be missing, and its cells empty. */
  optional?: boolean;
}

/** An empty cell has no key. */
export type PlanRow = Readonly<Record<string, number | undefined>>;

export interface PlanTableField extends Described {
  kind: 'table';
  /** By the name that a file's heading has. */
  columns: Readonly<Record<string, PlanColumn>>;
  /** Columns of numbers under any other name are kept too. */
  keepsOtherColumns?: boolean;
  example: readonly PlanRow[];
  minRows: number;
  maxRows: number;
}

/** A value that another tool or the plant supplies. It has no place in the form. */
export interface PlanJsonField extends Described {
  kind: 'json';
  example: null;
}

export type PlanField =
  | PlanNumberField
  | PlanListField
  | PlanChoiceField
  | PlanToggleField
  | PlanTableField
  | PlanJsonField;

/** A tool's table, as it was read from a file. */
export const planFileSchema = z.object({
  rows: z.array(z.record(z.string(), z.number())),
  notes: z.array(z.string()).describe('What was assumed or left out'),
});
export type PlanFile = z.infer<typeof planFileSchema>;

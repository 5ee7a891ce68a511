import { z } from 'zod';
import { closedLoopOptionsSchema, closedLoopSchema } from './closed-loop';
import { LIMITS } from './limits';
import { instantSchema } from './prediction';

const answer = z.string().max(LIMITS.nameLength).nullable().default(null);

/** What the user says about the files. Null leaves a matter to the files themselves. */
export const uploadAnswersSchema = z.strictObject({
  machine: answer.describe('The machine of rows that name none'),
  timezone: answer.describe("Of times that name none. Unset, the plant's, if one was given"),
  date_order: z.enum(['dmy', 'mdy', 'ymd']).nullable().default(null),
  decimal: z.enum(['point', 'comma']).nullable().default(null),
  encoding: answer,
  sheet: answer.describe("A workbook's sheet, by name or by position from 1"),
  maps: z
    .array(z.array(z.string().max(LIMITS.noteLength)).max(LIMITS.listItems))
    .max(LIMITS.uploadFiles)
    .default([])
    .describe('For each file in turn, rules of the form `SOURCE=field`'),
});
export type UploadAnswers = z.infer<typeof uploadAnswersSchema>;

export const ANSWER_LABELS: Record<keyof UploadAnswers, string> = {
  machine: 'Machine',
  timezone: 'Time zone',
  date_order: 'Date order',
  decimal: 'Decimal mark',
  encoding: 'Encoding',
  sheet: 'Sheet',
  maps: 'Read as',
};

const columnSchema = z.object({
  header: z.string(),
  source: z.string().describe('What a rule must call it'),
  samples: z.array(z.string()).describe('Its first values'),
  field: z.string().nullable().describe('What it is read as'),
  converted_from: z.string().nullable(),
});
export type UploadColumn = z.infer<typeof columnSchema>;

const readingSchema = z.object({
  rows: z.int(),
  rows_skipped: z.int(),
  cells_skipped: z.int(),
  cells_missing: z.int().describe('Marked as having no reading'),
  duplicates: z.int().describe('Messages that another of the files had given'),
  notes: z.array(z.string()).describe('What was assumed'),
  skipped: z.array(z.string()).describe('The first skips of each kind, with line and cause'),
});
export type FileReading = z.infer<typeof readingSchema>;

const fileSchema = z.object({
  name: z.string(),
  bytes: z.int(),
  format: z.string().nullable(),
  columns: z.array(columnSchema).describe('Empty until a preview has opened the file'),
  reading: readingSchema.nullable().describe('Null until the file has been read to its end'),
});
export type UploadedFile = z.infer<typeof fileSchema>;

export const comparisonRequestSchema = closedLoopOptionsSchema.extend({
  machine: z.string().max(LIMITS.nameLength).describe('One of those that the preview found'),
  gauge_every: z.int().min(1).default(1).describe('The controllers see one height in so many'),
});
export type ComparisonRequest = z.infer<typeof comparisonRequestSchema>;

const comparisonSchema = z.object({
  request: comparisonRequestSchema,
  progress: z.number().nullable(),
  problem: z.string().nullable(),
  result: closedLoopSchema.nullable().describe('It is running until there is this or a problem'),
});
export type UploadComparison = z.infer<typeof comparisonSchema>;

export const uploadSchema = z.object({
  id: z.string(),
  state: z
    .enum(['open', 'checking', 'unclear', 'ready', 'importing', 'imported', 'failed'])
    .describe('A preview ends as `unclear` or `ready`, and an import as `imported` or `failed`'),
  files: z.array(fileSchema),
  answers: uploadAnswersSchema.nullable().describe('Those of the latest preview'),
  problem: z
    .object({
      text: z.string(),
      answer: uploadAnswersSchema.keyof().nullable().describe('What would settle it'),
    })
    .nullable(),
  machines: z.array(
    z.object({
      machine: z.string(),
      messages: z.int(),
      from: instantSchema,
      to: instantSchema,
      stored: z.int().describe('So far, and new to the store'),
      duplicates: z.int().describe('So far, and stored before'),
    }),
  ),
  progress: z.number().nullable().describe('The share of the preview or import that is done'),
  comparison: comparisonSchema.nullable().describe('The latest since the preview'),
});
export type Upload = z.infer<typeof uploadSchema>;

export function isComparing({ comparison }: Upload): boolean {
  return comparison !== null && comparison.result === null && comparison.problem === null;
}

export const UPLOAD_TOO_LARGE = `The files are over the limit of ${LIMITS.uploadBytes / 1e6} MB for one upload. Upload fewer at a time, or use the import command, which has no such limit.`;
export const UPLOAD_TOO_MANY = `One upload takes at most ${LIMITS.uploadFiles} files.`;

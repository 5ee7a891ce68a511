import { z } from 'zod';
import { nameSchema } from './setup';

/** The causes that a twin has gains for. */
export const LEARNED_CAUSES = ['coolant', 'other_heat', 'wear'] as const;
export type LearnedCause = (typeof LEARNED_CAUSES)[number];

const MOST_GAINS = 256;
const bounded = z.number().min(-1e9).max(1e9);

/** What a twin has learned of its machine's height, in a form that a sister can start from. */
export const learnedSchema = z
  .object({
    part_type: nameSchema.optional().describe('The part type that its wear was learned on'),
    gauged: z.int().min(1).describe('The gauged parts behind it'),
    gains: z
      .array(
        z.object({
          cause: z.enum(LEARNED_CAUSES),
          signal: nameSchema.nullable().describe('Null for what is counted, not sensed'),
          term: nameSchema,
          um: bounded.describe('Per unit of the term'),
        }),
      )
      .max(MOST_GAINS),
    covariance: z.array(bounded).describe('Of the gains: its lower triangle, row by row'),
  })
  .refine(
    ({ gains: { length }, covariance }) => covariance.length === (length * (length + 1)) / 2,
    {
      error: 'the covariance does not fit the number of gains',
    },
  );
export type Learned = z.infer<typeof learnedSchema>;

export const sisterViewSchema = z.object({
  machine: nameSchema,
  gauged: z.int().describe("The gauged parts behind the sister's gains"),
  taken: z
    .array(z.enum(LEARNED_CAUSES))
    .nullable()
    .describe(
      'The causes whose gains were taken. Null while it waits for a gauged part, or for a sensor',
    ),
  left_out: z.array(z.object({ cause: z.enum(LEARNED_CAUSES), reason: z.string() })),
});
export type SisterView = z.infer<typeof sisterViewSchema>;

export const sisterChoiceSchema = z.strictObject({
  sister: nameSchema.describe('The id of the machine to start from'),
});

export const waitingForSisterSchema = z.object({
  machine: z.string(),
  sister: z.string(),
  reason: z.string(),
});
export type WaitingForSister = z.infer<typeof waitingForSisterSchema>;

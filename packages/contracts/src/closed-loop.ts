/** What a log's parts would have been with the offsets left to a controller. */
import { z } from 'zod';
import { instantSchema } from './prediction';
import { toleranceSchema } from './setup';

export const closedLoopOptionsSchema = z.strictObject({
  tolerance: toleranceSchema
    .optional()
    .describe("Of the height, in µm. Unset, the log's, or else that of the settings"),
  quill_step_um: z.number().min(0.001).optional().describe("Unset, the machine's setting"),
});
export type ClosedLoopOptions = z.infer<typeof closedLoopOptionsSchema>;

const runSchema = z.object({
  out_of_tolerance: z.int().describe('Parts that would have read outside the limits'),
  mean_um: z.number(),
  sd_um: z.number(),
  moves: z.int(),
  gaugings: z.int(),
});
export type ClosedLoopRun = z.infer<typeof runSchema>;

const runsSchema = z.object({
  as_logged: runSchema,
  best_ewma: runSchema.extend({ weight: z.number(), dead_band_um: z.number() }),
  twin: runSchema,
});
export type ClosedLoopRuns = z.infer<typeof runsSchema>;

export const CLOSED_LOOP_RUNS = runsSchema.keyof().options;

export const CLOSED_LOOP_LABELS: Record<keyof ClosedLoopRuns, string> = {
  as_logged: 'The log as it was',
  best_ewma: 'The best EWMA',
  twin: 'The twin',
};

const envelopeSchema = z.array(
  z.object({ ts: instantSchema, min: z.number(), mean: z.number(), max: z.number() }),
);
/** Heights in buckets of time, each at the mean time of its parts. */
export type HeightEnvelope = z.infer<typeof envelopeSchema>;

const machineSchema = z.object({
  machine: z.string(),
  verdict: z.enum(['helps', 'no_better', 'worse', 'nothing_out', 'too_little_data']),
  summary: z.string().describe('The verdict in words'),
  fewer_gaugings: z
    .boolean()
    .describe('The log gauged only some parts, and the controllers got only some of those'),
  scored: z.int().describe('The parts whose height is in the log'),
  tolerance: toleranceSchema.nullable().describe('Null if it changes, or nothing was scored'),
  tolerance_is_default: z.boolean().describe('For any of the parts'),
  quill_step_um: z.number(),
  runs: runsSchema.nullable().describe('Null if nothing was scored'),
  notes: z.array(z.string()).describe('How this log was treated'),
  series: z
    .object({
      bucket_ms: z.number(),
      as_logged: envelopeSchema,
      best_ewma: envelopeSchema,
      twin: envelopeSchema,
      lower_limit: envelopeSchema,
      upper_limit: envelopeSchema,
    })
    .optional(),
});
export type MachineClosedLoop = z.infer<typeof machineSchema>;

export const closedLoopSchema = z.object({
  machines: z.array(machineSchema),
  assumptions: z.array(z.string()),
});
export type ClosedLoop = z.infer<typeof closedLoopSchema>;

import { z } from 'zod';
import { CHARACTERISTICS } from './characteristics';

/** ISO 8601 in UTC. */
export const instantSchema = z.iso.datetime();

export const characteristicSchema = z.enum(CHARACTERISTICS);

/** A value with its 95 % interval. */
export const intervalSchema = z.object({ value: z.number(), low: z.number(), high: z.number() });
export type Interval = z.infer<typeof intervalSchema>;

/** What a gauge would read on a part, in µm. The interval includes the gauge's own noise. */
export const predictionSchema = intervalSchema.extend({
  p_out: z.number().min(0).max(1).describe('Probability of being out of tolerance'),
});
export type Prediction = z.infer<typeof predictionSchema>;

/** A prediction by cause, in µm. The pieces add up to its value. */
export const causesSchema = z.object({
  baseline: z
    .number()
    .describe(
      'Where this set-up started. For a face error, what is left with sharp wheels and the heads at their best',
    ),
  coolant: z.number(),
  other_heat: z.number(),
  wear: z.number(),
  offsets: z
    .number()
    .describe('For a face error, the tilt of the heads that heat does not explain'),
  unexplained: z.number(),
});
export type Causes = z.infer<typeof causesSchema>;

export const burnSchema = z.object({
  face_temp_c: z.number(),
  risk: z.number().min(0).max(1).nullable().describe('Null until the set-up has a burn limit'),
});
export type Burn = z.infer<typeof burnSchema>;

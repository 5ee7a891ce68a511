import { z } from 'zod';

export const gaugingSettingsSchema = z.strictObject({
  one_in: z
    .number()
    .min(1)
    .max(1e6)
    .optional()
    .describe('The budget: the twin asks for no more than one part in this many, on average'),
  longest_gap_parts: z
    .int()
    .min(1)
    .max(1e6)
    .optional()
    .describe('It asks for at least one part in this many, however sure it is'),
  longest_gap_s: z
    .number()
    .positive()
    .max(604_800)
    .optional()
    .describe('And for a part at least this often'),
});
export type GaugingSettings = z.infer<typeof gaugingSettingsSchema>;

/** The rest of the gauging plan is advice of kind `gauge`. */
export const gaugingViewSchema = z.object({
  can_wait: z
    .object({
      seconds: z.number(),
      parts: z.int().nullable(),
      limited_by: z
        .enum(['doubt', 'longest_gap', 'forecast'])
        .describe('`forecast`: the twin looks no further ahead'),
    })
    .nullable()
    .describe(
      'How long gauging the height can wait, if the machine goes on as it is. Null while a part is wanted, parts are at risk, or none is being ground',
    ),
  held_back: z
    .string()
    .nullable()
    .describe('Why the twin would ask for a part, while the budget is spent'),
});
export type GaugingView = z.infer<typeof gaugingViewSchema>;

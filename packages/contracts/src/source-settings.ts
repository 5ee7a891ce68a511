import { z } from 'zod';
import { timezoneSchema } from './timezone';
import { MESSAGE_KINDS } from './messages';
import { nameSchema } from './setup';

/** The path that stands for the whole payload, such as a bare number. */
export const WHOLE_PAYLOAD = '.';

const pathSchema = z.string().min(1);
const WILDCARDS = /^((\+|[^+#/\p{Cc}]*)\/)*(\+|#|[^+#/\p{Cc}]*)$/u;

const path = pathSchema
  .default(WHOLE_PAYLOAD)
  .describe("Where the value is: a path into the JSON, or a Sparkplug metric's name");
const unit = z.string().optional().describe('The unit that it comes in, after scale and offset');
const scale = z
  .number()
  .refine((factor) => factor !== 0, 'must not be 0')
  .default(1)
  .describe('What the value is multiplied by');

export const fieldMappingSchema = z.strictObject({
  path,
  value: z
    .union([z.string(), z.number()], { error: 'must be text or a number' })
    .optional()
    .describe('A constant, instead of a path'),
  unit,
  scale,
  offset: z.number().default(0).describe('What is added after `scale`'),
  rated_kw: z.number().positive().optional().describe('The power at 100 %, for a load in `%`'),
});
export type FieldMapping = z.infer<typeof fieldMappingSchema>;

export const partCounterSchema = z.strictObject({
  path,
  max_step: z
    .int()
    .positive()
    .max(10_000)
    .default(100)
    .describe('A larger step is believed only if there was a second for each part'),
  rollover: z
    .int()
    .min(2)
    .optional()
    .describe('How many values the counter has before it wraps, such as 65536'),
});
export type PartCounterSettings = z.infer<typeof partCounterSchema>;

export const absoluteOffsetSchema = z.strictObject({
  path,
  unit,
  scale: scale.describe('The change in part height for each unit: -1 if more makes parts smaller'),
  min_change_um: z
    .number()
    .min(0)
    .default(0.05)
    .describe('A smaller change waits until it adds up'),
});

/** Lets a mapping that needs nothing but its path be written as that path. */
function orPath<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((given) => (typeof given === 'string' ? { path: given } : given), schema);
}

/** One of the plant's own topics, or its Sparkplug nodes, and what their values mean. */
export const sourceSettingsSchema = z.strictObject({
  topic: z
    .string()
    .min(1)
    .max(1000)
    .regex(WILDCARDS, '`+` must be a whole level, and `#` the whole last one')
    .optional()
    .describe('An MQTT topic, which may hold `+` and `#`'),
  sparkplug: z
    .string()
    .regex(/^(\+|[^+#/]+)(\/(\+|[^+#/]+)){1,2}$/, 'must be GROUP/NODE or GROUP/NODE/DEVICE')
    .optional()
    .describe('Instead of `topic`: `GROUP/NODE` or `GROUP/NODE/DEVICE`, where each may be `+`'),
  machine: nameSchema.optional().describe('The machine, if it is always the same'),
  machine_level: z
    .int()
    .positive()
    .optional()
    .describe('Or the level of `topic` or `sparkplug` that names it, counted from 1'),
  machine_path: pathSchema.optional().describe('Or the path to its name in the payload'),
  items_path: pathSchema
    .optional()
    .describe('The path to a list of records. Other paths then start at each record'),
  time_path: pathSchema
    .optional()
    .describe('The path to the time. Unset, `ts` if there is one, or else the time of arrival'),
  timezone: timezoneSchema
    .optional()
    .describe("The zone of times that name none. Unset, the plant's"),
  arrival_time: z
    .boolean()
    .default(false)
    .describe("Use the time of arrival, because the source's clock is wrong"),
  fields: z
    .record(nameSchema, orPath(fieldMappingSchema))
    .default({})
    .describe('For each field of a signal, part or event, where its value comes from'),
  cyclic: z
    .boolean()
    .default(false)
    .describe('Messages repeat the last gauging or event, so one counts only when it changes'),
  part_counter: orPath(partCounterSchema).optional().describe('A counter to turn into parts'),
  absolute_offset: orPath(absoluteOffsetSchema)
    .optional()
    .describe("The control's total size correction, to turn into `offset` events"),
  kind: z
    .enum(MESSAGE_KINDS)
    .optional()
    .describe(
      "With nothing mapped, payloads are grindtwin's own, of this kind. Unset, the last level",
    ),
});
export type SourceSettings = z.infer<typeof sourceSettingsSchema>;

export const sparkplugSettingsSchema = z.strictObject({
  host_id: z
    .string()
    .regex(/^[^+#/]+$/, 'must not hold +, # or /')
    .optional()
    .describe("The host application's id. Unset, `grindtwin`, or `grindtwin-<instance.name>`"),
});

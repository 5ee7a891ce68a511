import { z } from 'zod';
import { burnSchema, instantSchema, intervalSchema } from './prediction';

export const wheelViewSchema = z.object({
  wear_um: z.number().nullable().describe('Since the last dress'),
  wear_limit_um: z.number().nullable(),
  life_left: z.number().min(0).max(1).nullable().describe('Share of the dress interval left'),
  last_dress_ts: instantSchema.nullable(),
  next_dress: z
    .object({
      parts_left: intervalSchema,
      seconds_left: intervalSchema.describe('Of grinding, at the present rate'),
      limited_by: z.enum(['wear', 'form', 'burn']),
    })
    .nullable(),
  wheel_left: z
    .object({ depth_mm: z.number(), dresses: z.number(), seconds: z.number().nullable() })
    .nullable()
    .describe('Until the wheels must be changed. Null until a wheel change is logged'),
  profile: z.array(z.object({ radius_mm: z.number(), wear_um: z.number() })),
  idle_power_kw: z.number().nullable(),
  specific_energy_j_mm3: z.number().nullable(),
});
export type WheelView = z.infer<typeof wheelViewSchema>;

export const coolantViewSchema = z.object({
  settles_at_c: z.number().nullable(),
  settles_in_s: z.number().nullable().describe('Until the machine has stopped moving with it'),
  warming_up: z.boolean(),
});
export type CoolantView = z.infer<typeof coolantViewSchema>;

export const heatViewSchema = burnSchema.extend({
  burn_limit_c: z.number().nullable(),
  live: z.boolean().optional().describe('It follows spindle power; otherwise the set-up alone'),
  extrapolated: z
    .boolean()
    .optional()
    .describe('The set-up is outside the trials behind its surfaces'),
});
export type HeatView = z.infer<typeof heatViewSchema>;

/** Heights of a face, outwards from the part, on rings of equally spaced points, the first at 0°, anticlockwise. */
const faceRingsSchema = z.array(z.object({ radius_mm: z.number(), z_um: z.array(z.number()) }));
export type FaceRings = z.infer<typeof faceRingsSchema>;

/** The predicted face as a height map, beside the last one that was traced. */
export const faceViewSchema = z.object({
  diameter_mm: z.number(),
  bore_mm: z.number(),
  predicted: faceRingsSchema,
  scaled: z.boolean().describe('Its size comes from gauged parts; otherwise from kinematics alone'),
  measured: z
    .object({
      ts: instantSchema,
      part_id: z.string().nullable(),
      side: z.enum(['left', 'right']),
      points: z.array(z.object({ x_mm: z.number(), y_mm: z.number(), z_um: z.number() })),
    })
    .nullable(),
  tilt_ratio: z.object({ now: z.number(), best: z.number() }),
});
export type FaceView = z.infer<typeof faceViewSchema>;

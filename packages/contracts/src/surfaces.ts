import { z } from 'zod';
import { instantSchema } from './prediction';
import { nameSchema } from './setup';

/** The process settings that a response surface may depend on. */
export const SURFACE_SETTINGS = ['feed_m_min', 'stock_mm', 'nu_mm'] as const;
export type SurfaceSetting = (typeof SURFACE_SETTINGS)[number];

/** Each quantity that has a surface, with the responses that may stand for it. The worst counts. */
export const SURFACE_RESPONSES = {
  height_dev_um: ['height_dev_um'],
  parallelism_um: ['parallelism_um'],
  flatness_um: ['flatness_um', 'flatness_left_um', 'flatness_right_um'],
  runout_um: ['runout_um', 'runout_left_um', 'runout_right_um'],
  perpendicularity_um: [
    'perpendicularity_um',
    'perpendicularity_left_um',
    'perpendicularity_right_um',
  ],
  face_temp_c: ['face_temp_c', 'face_temp_left_c', 'face_temp_right_c'],
} as const;
export type SurfaceQuantity = keyof typeof SURFACE_RESPONSES;
export const SURFACE_RESPONSE_NAMES = Object.values(SURFACE_RESPONSES).flat();

/** The factors that each term multiplies, counted from 0. */
export const SURFACE_TERMS = {
  intercept: [],
  x1: [0],
  x2: [1],
  x3: [2],
  'x1*x2': [0, 1],
  'x1*x3': [0, 2],
  'x2*x3': [1, 2],
  'x1^2': [0, 0],
  'x2^2': [1, 1],
  'x3^2': [2, 2],
} as const;
export type SurfaceTerm = keyof typeof SURFACE_TERMS;

const amount = z.number().min(-1e6).max(1e6);

const factorSchema = z
  .strictObject({
    setting: z.enum(SURFACE_SETTINGS),
    centre: amount.positive().describe('The setting at which the factor is 0'),
    step: amount.min(1e-6).describe('The change of the setting that adds 1 to the factor'),
    lowest: amount.positive().describe('The lowest setting that was tried'),
    highest: amount.positive().describe('The highest'),
  })
  .refine(({ lowest, highest }) => lowest < highest, { error: 'lowest must be below highest' });
export type SurfaceFactor = z.infer<typeof factorSchema>;

const polynomialSchema = z.partialRecord(
  z.enum(Object.keys(SURFACE_TERMS) as SurfaceTerm[]),
  amount,
);
export type Polynomial = z.infer<typeof polynomialSchema>;

/** Second-order models of what a machine makes at each feed, stock and vertical tilt. */
export const surfacesSchema = z
  .strictObject({
    factors: z.array(factorSchema).min(1).max(3).describe('`x1`, `x2` and `x3`, in that order'),
    responses: z
      .partialRecord(z.enum(SURFACE_RESPONSE_NAMES), polynomialSchema)
      .describe(
        'Coefficients by term. Squares are plain, so `intercept` is the value at the centre',
      ),
  })
  .refine(({ factors }) => new Set(factors.map(({ setting }) => setting)).size === factors.length, {
    error: 'two factors have the same setting',
  })
  .refine(({ responses }) => Object.keys(responses).length > 0, { error: 'needs a response' })
  .refine(
    ({ factors, responses }) =>
      Object.values(responses)
        .flatMap((polynomial) => Object.keys(polynomial) as SurfaceTerm[])
        .every((term) => SURFACE_TERMS[term].every((factor) => factor < factors.length)),
    { error: 'a term names a factor that is not listed' },
  );
export type Surfaces = z.infer<typeof surfacesSchema>;

export const savedShape = {
  saved_ts: instantSchema,
  who: z.string().nullable().describe('Who saved it. Null where there are no logins'),
};

export const surfacesChoiceSchema = z.strictObject({
  part_type: nameSchema,
  surfaces: surfacesSchema,
});

/** Fitted surfaces that stand in for the preset's wherever their part type is ground. */
export const savedSurfacesSchema = surfacesChoiceSchema.extend(savedShape);
export type SavedSurfaces = z.infer<typeof savedSurfacesSchema>;

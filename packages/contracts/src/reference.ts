import { z } from 'zod';

/** One field of a schema, as the manual's tables and a new settings file present it. */
export interface FieldReference {
  /** Its keys from the top of the schema. */
  path: string[];
  meaning: string;
  default?: unknown;
  /** It holds other fields, which follow it. */
  isSection: boolean;
}

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The fields of an object schema, depth first, in the order in which they are declared. */
export function fieldsOf(schema: z.ZodType): FieldReference[] {
  return walk(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), []);
}

function walk({ properties = {} }: JsonSchema, parent: string[]): FieldReference[] {
  return Object.entries(properties).flatMap(([name, field]) => {
    if (typeof field === 'boolean') return [];
    const path = [...parent, name];
    const inner = walk(field, path);
    const isSection = inner.length > 0;
    const described = { path, meaning: field.description ?? '', isSection };
    return [isSection ? described : { ...described, default: field.default }, ...inner];
  });
}

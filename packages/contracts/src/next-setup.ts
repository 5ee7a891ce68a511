import { z } from 'zod';
import { setupSchema } from './setup';
import { savedShape } from './surfaces';

/** A set-up that waits for somebody to start it. The twin knows nothing of it until then. */
export const nextSetupSchema = z.object({
  id: z.string().describe('New each time that one is saved'),
  machine: z.string(),
  setup: setupSchema,
  ...savedShape,
});
export type NextSetup = z.infer<typeof nextSetupSchema>;

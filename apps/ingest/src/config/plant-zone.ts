import { timezoneSchema } from '@grindtwin/contracts';

/** The zone of the settings, or else the computer’s, which may be one that nothing can use. */
export function plantZone({ timezone }: { timezone?: string }): string {
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return timezone ?? timezoneSchema.safeParse(own).data ?? 'UTC';
}

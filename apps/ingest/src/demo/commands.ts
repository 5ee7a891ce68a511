import { eventSchema, type EventRecord, type Suggestion } from '@grindtwin/contracts';
import type { Command } from '@grindtwin/simulator';

/** What a simulated grinder does about an event that a person logged. */
export function commandFor(
  record: EventRecord,
  findSuggestion: (id: string) => Suggestion | undefined,
): Command | undefined {
  const event = eventSchema.parse(record);
  // A wrong offset would otherwise stay on the machine, and its correction be added to it.
  if (record.voided)
    return event.event === 'offset' ? { kind: 'offset', offsetUm: -event.offset_um } : undefined;
  switch (event.event) {
    case 'offset':
      return { kind: 'offset', offsetUm: event.offset_um };
    case 'tilt':
      return { kind: 'tilt', gammaChangeMm: event.gamma_change_mm ?? 0, offsetUm: event.offset_um };
    case 'dress':
    case 'wheel_change':
      return { kind: 'dress' };
    case 'setup':
      return event.feed_m_min === undefined
        ? undefined
        : { kind: 'feed', feedMMin: event.feed_m_min };
    case 'coolant_change': {
      const setpointC = findSuggestion(event.suggestion_id ?? '')?.coolant_temp_c;
      return setpointC === undefined ? undefined : { kind: 'coolant', setpointC };
    }
    default:
      return undefined;
  }
}

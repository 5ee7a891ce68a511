import {
  CHARACTERISTICS,
  type Characteristic,
  type CharacteristicView,
  type Machine,
  type Verdict,
} from '@grindtwin/contracts';

const URGENCY: Record<Verdict, number> = { out: 3, warning: 2, ok: 1, learning: 0 };

export interface Focus {
  name: Characteristic;
  view: CharacteristicView;
}

/** The characteristics of which a part has been gauged, height first. */
export function gaugedCharacteristics({ characteristics }: Machine): Focus[] {
  return CHARACTERISTICS.flatMap((name) => {
    const view = characteristics[name];
    return view && view.gauged > 0 ? [{ name, view }] : [];
  });
}

/** The gauged characteristic that most needs attention. Height wins a tie. */
export function worstCharacteristic(machine: Machine): Focus | undefined {
  return gaugedCharacteristics(machine).sort(
    (a, b) => URGENCY[b.view.verdict] - URGENCY[a.view.verdict],
  )[0];
}

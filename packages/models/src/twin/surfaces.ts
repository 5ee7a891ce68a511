/** A plant's own response surfaces take the place of the study's, one part type at a time. */
import type { Surfaces } from '@grindtwin/contracts';
import { setupOfKey, surfacesUm, type Standing } from './ledger';
import type { EventOf, Occasion } from './occasion';
import { fittedSurfaces, rememberSurfaces } from './setups';
import { markChanged } from './state';

/**
 * New surfaces are no news about a set-up that has been gauged. So all that was counted from the
 * old ones is counted again from the new, and only the steps to other set-ups change.
 */
export function takeSurfaces({ state, monitor }: Occasion, fields: EventOf<'surfaces'>): void {
  const { setups, ledger, start, tracks } = state;
  const before = { ...setups, surfaces: new Map<string, Surfaces>(setups.surfaces) };
  rememberSurfaces(setups, fields.part_type, fields.surfaces ?? null);

  const surfacesAt = (key: string, of = setups): Standing['surfaceUm'] => {
    const setup = setupOfKey(key);
    return surfacesUm(setup, fittedSurfaces(of, setup));
  };
  const recount = (standing: Standing): Standing => ({
    ...standing,
    surfaceUm: surfacesAt(standing.setupKey),
  });
  ledger.splice(0, ledger.length, ...ledger.map(recount));
  if (start) start.standing = recount(start.standing);

  for (const { name, estimator } of tracks) {
    if (!estimator) continue;
    const movedUm = (key: string): number => surfacesAt(key)[name] - surfacesAt(key, before)[name];
    const { anchor } = estimator;
    anchor.surfaceUm = surfacesAt(anchor.setupKey)[name];
    for (const [key, left] of estimator.setups) {
      left.levelUm += movedUm(anchor.setupKey) - movedUm(key);
    }
  }
  monitor.useSurfaces(fittedSurfaces(setups));
  markChanged(state);
  state.processReview.ts = -Infinity;
}

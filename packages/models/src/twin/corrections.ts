/** The two corrections that an operator makes: quill offsets and head tilts. */
import { isFormError } from '@grindtwin/contracts';
import { findAnswered, withdraw } from '../advice';
import { jobOf, tiltHeightChangeUm } from '../grinding';
import type { Change } from './ledger';
import { doubt, enter, news, respond, type EventOf, type Occasion } from './occasion';
import { changeSetup } from './setups';

/** A quill has a little backlash, and a little error of pitch. */
const BACKLASH_UM = 0.2;
/** The share of a move that is in doubt. A tilt's effect on size is only computed. */
const OFFSET_DOUBT = 0.03;
const TILT_DOUBT = 0.3;
/** The doubt about the size after a tilt whose amount was not reported. */
const UNSTATED_TILT_UM = 20;
/** The most that a set-up may state. */
const MOST_TILT_MM = 5;

export function takeOffset(occasion: Occasion, fields: EventOf<'offset'>): void {
  const amount = fields.offset_um;
  const effectUm = news(occasion, 'offset', fields, amount);
  if (effectUm === null) return;
  occasion.result.sizeChangeUm = effectUm;
  const fromTs = enter(occasion, {
    effectUm: { height_dev_um: effectUm },
    doubtUm: { height_dev_um: Math.hypot(BACKLASH_UM, OFFSET_DOUBT * effectUm) },
  });
  respond(occasion, fields, { kind: 'offset', amount, fromTs });
  withdraw(occasion.state.book, occasion.ts, 'offset', occasion.changed);
}

export function takeTilt(occasion: Occasion, fields: EventOf<'tilt'>): void {
  const { state, settings } = occasion;
  const { gamma_change_mm: gammaMm = 0, nu_change_mm: nuMm = 0, offset_um: quillUm = 0 } = fields;
  const counted = news(occasion, 'tilt', fields, gammaMm || nuMm || 1);
  if (counted === null) return;
  const share = counted / (gammaMm || nuMm || 1);
  const job = jobOf(state.setups.current);
  const tilted = (nowMm: number, byMm: number): number =>
    Math.min(
      MOST_TILT_MM,
      Math.max(settings.tilt_step_mm, Math.round((nowMm + share * byMm) * 1e6) / 1e6),
    );
  changeSetup(state.setups, {
    gamma_mm: tilted(job.gamma_mm, gammaMm),
    nu_mm: tilted(job.nu_mm, nuMm),
  });
  const to = state.setups.current;
  const tiltUm = tiltHeightChangeUm(settings.geometry, job.band_mm, {
    gamma_mm: jobOf(to).gamma_mm - job.gamma_mm,
    nu_mm: jobOf(to).nu_mm - job.nu_mm,
  });
  const heightUm = tiltUm + share * quillUm;
  occasion.result.sizeChangeUm = heightUm;

  // Which way a form error goes is known only if advice from a trace said so.
  const amountKnown = gammaMm !== 0 || nuMm !== 0;
  const turnedMm = amountKnown ? Math.hypot(gammaMm, nuMm) : 5 * settings.tilt_step_mm;
  const acrossPartUm =
    (1000 * turnedMm * job.diameter_mm) / settings.geometry.wheel_outer_radius_mm;
  const effectUm: Change['effectUm'] = { height_dev_um: heightUm };
  const advice = findAnswered(state.book, {
    kind: 'tilt',
    amount: gammaMm,
    id: fields.suggestion_id,
  });
  if (advice?.expected && advice.gamma_change_mm && isFormError(advice.expected.characteristic)) {
    const { characteristic, from_um, to_um } = advice.expected;
    effectUm[characteristic] = (to_um - from_um) * Math.min(1, gammaMm / advice.gamma_change_mm);
  }
  const height = amountKnown ? TILT_DOUBT * tiltUm : UNSTATED_TILT_UM;
  const fromTs = enter(occasion, {
    effectUm,
    doubtUm: doubt({ height, form: acrossPartUm }),
    setup: to,
  });
  respond(occasion, fields, { kind: 'tilt', amount: gammaMm, fromTs });
  withdraw(state.book, occasion.ts, 'offset', occasion.changed);
}

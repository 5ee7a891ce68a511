import type { FaceView } from '@grindtwin/contracts';
import { bestTiltRatio, formFace, peakToValleyUm } from '../grinding';
import type { Estimates } from './estimates';
import type { Machine } from './machine';
import { wearNowUm } from './wear-history';

/** The face is formed again each time that the wear has grown by this much. */
const WEAR_STEP_UM = 1;

/**
 * The kinematics give the shape, and gauged parts its size: the map spans the predicted runout, or
 * failing that the flatness. It is empty for a job that the kinematics do not cover.
 */
export function faceView(machine: Machine, estimates: Estimates): FaceView {
  const { pass, state } = machine;
  const { job, traces } = state;
  const wearUm = Math.round((wearNowUm(state.wear) ?? 0) / WEAR_STEP_UM) * WEAR_STEP_UM;
  const rings = machine.cached('face', [pass, wearUm], () =>
    pass ? formFace({ ...pass, wear: machine.wornProfile(wearUm) }) : [],
  );
  const gauged = [estimates.runout_um, estimates.flatness_um].find((form) => form?.gauged);
  const spanUm = peakToValleyUm(rings);
  const scale = gauged && spanUm > 0 ? gauged.predicted.value / spanUm : null;
  const predicted = rings.map((ring) => ({
    ...ring,
    z_um: ring.z_um.map((z) => z * (scale ?? 1)),
  }));
  const measured = traces.last && {
    ts: new Date(traces.last.ts).toISOString(),
    part_id: traces.last.partId,
    side: traces.last.side,
    points: traces.last.points.map((point) => ({ ...point })),
  };
  const runout_um = spanUm * (scale ?? 1);
  const side = {
    predicted,
    measured,
    runout_um,
    flatness_um: estimates.flatness_um?.predicted.value ?? runout_um,
  };
  return {
    diameter_mm: job.diameter_mm,
    bore_mm: job.bore_mm,
    predicted,
    scaled: scale !== null,
    measured,
    sides: { left: side, right: side },
    direction_known: false,
    tilt_ratio: {
      now: job.gamma_mm / job.nu_mm,
      best: bestTiltRatio(machine.settings.geometry, job.band_mm),
    },
  };
}

import type { Faces } from '@grindtwin/contracts';
import { FaceError, faceForm, type FaceForm, type FacePoint } from '../metrology';
import { mean } from '../statistics/sample';
import { remember } from './samples';

export interface FaceTraces {
  /** The worse face of the last part traced: heights outwards from the part, about their mean. */
  last: { ts: number; partId: string | null; side: 'left' | 'right'; points: FacePoint[] } | null;
  /** Of oriented traces: how far a face rises across its diameter, away from the drum axis. */
  tilts: { ts: number; riseUm: number }[];
  /** Parts ground before this had other tilts, or another dress. */
  validFromTs: number;
  /** A trace has shown the real tilt on this job, which then outranks the stated one. */
  seenOriented: boolean;
}

const POINTS_KEPT = 120;
const TILTS_KEPT = 5;

/** Both faces are read along one axis, from left to right. */
const OUTWARDS = { left: -1, right: 1 } as const;

export function newFaceTraces(): FaceTraces {
  return { last: null, tilts: [], validFromTs: 0, seenOriented: false };
}

export function forgetTilts(traces: FaceTraces, ts: number): void {
  traces.tilts = [];
  traces.validFromTs = Math.max(traces.validFromTs, ts);
}

function thinned({ points }: FaceForm, outwards: number, isTrace: boolean): FacePoint[] {
  const every = Math.ceil(points.length / POINTS_KEPT);
  // A cloud is in the frame of its measuring machine, so it is moved onto the part's centre.
  const middle = (key: keyof FacePoint): number => mean(points.map((point) => point[key]));
  const [x, y, z] = [isTrace ? 0 : middle('x_mm'), isTrace ? 0 : middle('y_mm'), middle('z_um')];
  const rounded = (value: number): number => Math.round(1000 * value) / 1000 + 0;
  return points
    .filter((_, index) => index % every === 0)
    .map(({ x_mm, y_mm, z_um }) => ({
      x_mm: rounded(x_mm - x),
      y_mm: rounded(y_mm - y),
      z_um: rounded(outwards * (z_um - z)),
    }));
}

/** Takes the raw faces of a part ground at `ts`. Faces that define no plane are passed over. */
export function readFaces(
  traces: FaceTraces,
  ts: number,
  partId: string | null,
  faces: Faces,
  diameterMm: number,
): void {
  const read = (['left', 'right'] as const).flatMap((side) => {
    const face = faces[side];
    try {
      return face ? { side, face, form: faceForm(face, diameterMm) } : [];
    } catch (error) {
      if (error instanceof FaceError) return [];
      throw error;
    }
  });
  const [worse] = read.toSorted((a, b) => b.form.runoutUm - a.form.runoutUm);
  if (worse && ts >= (traces.last?.ts ?? ts)) {
    const points = thinned(worse.form, OUTWARDS[worse.side], 'z_um' in worse.face);
    traces.last = { ts, partId, side: worse.side, points };
  }

  // A part that leans in its pocket raises one face where it lowers the other: the mean has no lean.
  const rises = read
    .filter(({ face }) => 'z_um' in face && face.start_deg !== undefined)
    .map(({ side, form }) => OUTWARDS[side] * form.plane.slopeXUmPerMm * diameterMm);
  if (rises.length === 0 || ts < traces.validFromTs) return;
  traces.seenOriented = true;
  remember(traces.tilts, { ts, riseUm: mean(rises) + 0 }, TILTS_KEPT);
}

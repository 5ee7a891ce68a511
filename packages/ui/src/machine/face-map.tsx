import type { FaceView } from '@grindtwin/contracts';
import { memo, type ReactElement } from 'react';
import { formatNumber, withUnit } from '../format/number';
import { formatWhen, useTimeZone } from '../format/time';
import { bandColor, DISC_RADIUS, FaceDisc, HeightScale, Outline, relief } from './face-disc';
import styles from './face-map.module.css';

const MOST_POINTS_DRAWN = 600;

/** The predicted face beside the last traced one, coloured by height on one scale. */
export const FaceMap = memo(function FaceMap({ face }: { face: FaceView }): ReactElement {
  const zone = useTimeZone();
  const { measured, diameter_mm: diameter } = face;
  const points = measured?.points ?? [];
  const predicted = relief(face.predicted.flatMap((ring) => ring.z_um));
  const traced = relief(points.map((point) => point.z_um));
  const reachUm = Math.max(predicted.range, traced.range, 0.2) / 2;
  const stride = Math.ceil(points.length / MOST_POINTS_DRAWN);
  const dotRadius = Math.min(6, Math.max(2.2, 110 / points.length));
  const perMm =
    (DISC_RADIUS - dotRadius) /
    Math.max(diameter / 2, ...points.map((point) => Math.hypot(point.x_mm, point.y_mm)));
  const bore = face.bore_mm / diameter;

  return (
    <div className={styles.map}>
      <figure>
        <FaceDisc
          label="Height map of the predicted face"
          heights={face.predicted}
          diameter={diameter}
          bore={bore}
          middleUm={predicted.middle}
          reachUm={reachUm}
        />
        <figcaption>
          <b>Predicted</b>
          {describeRange(predicted.range)}
        </figcaption>
      </figure>
      <figure>
        <div className={styles.disc}>
          <Outline bore={bore} fill="var(--surface-sunken)">
            {points.map(
              (point, index) =>
                index % stride === 0 && (
                  <circle
                    key={index}
                    cx={point.x_mm * perMm}
                    cy={-point.y_mm * perMm}
                    r={dotRadius}
                    fill={bandColor(point.z_um - traced.middle, reachUm)}
                    stroke="var(--border-strong)"
                    strokeWidth={0.3}
                  />
                ),
            )}
          </Outline>
        </div>
        <figcaption>
          <b>Measured</b>
          {measured ? (
            <>
              {describeRange(traced.range)}
              <br />
              {measured.side} face, {formatWhen(measured.ts, zone)}
            </>
          ) : (
            'No face traced yet'
          )}
        </figcaption>
      </figure>
      <HeightScale reachUm={reachUm} decimals={1} />
    </div>
  );
});

function describeRange(rangeUm: number): string {
  return `${withUnit(formatNumber(rangeUm, 1), 'µm')} low to high`;
}

import { SIDES, type FaceView, type TracedFace } from '@grindtwin/contracts';
import { memo, type ReactElement } from 'react';
import { formatNumber, withUnit } from '../format/number';
import { formatWhen, useTimeZone } from '../format/time';
import { bandColor, DISC_RADIUS, FaceDisc, HeightScale, Outline, relief } from './face-disc';
import styles from './face-map.module.css';
import { SIDE_LABELS } from './heads-panel';

const MOST_POINTS_DRAWN = 600;

const inUm = (valueUm: number): string => withUnit(formatNumber(valueUm, 1), 'µm');

/** Each predicted face beside its last trace, all coloured by height on one scale. */
export const FaceMap = memo(function FaceMap({ face }: { face: FaceView }): ReactElement {
  const zone = useTimeZone();
  const { diameter_mm: diameter } = face;
  const bore = face.bore_mm / diameter;
  const sides = SIDES.map((side) => {
    const { predicted, measured } = face.sides[side];
    const model = relief(predicted.flatMap((ring) => ring.z_um));
    const traced = relief(measured?.points.map((point) => point.z_um) ?? []);
    return { side, predicted, measured, model, traced };
  });
  const reachUm =
    Math.max(0.2, ...sides.flatMap(({ model, traced }) => [model.range, traced.range])) / 2;

  return (
    <div className={styles.map}>
      {sides.map(({ side, predicted, measured, model, traced }) => (
        <div
          key={side}
          className={styles.side}
          role="group"
          aria-label={`${SIDE_LABELS[side]} face`}
        >
          <p>
            <b>{SIDE_LABELS[side]}</b>
            {measured && ` traced ${formatWhen(measured.ts, zone)}`}
          </p>
          {predicted.length > 0 && (
            <figure>
              <FaceDisc
                label={`Height map of the predicted ${side} face`}
                heights={predicted}
                diameter={diameter}
                bore={bore}
                middleUm={model.middle}
                reachUm={reachUm}
              />
              <figcaption>
                Predicted <b>{inUm(model.range)}</b>
              </figcaption>
            </figure>
          )}
          {measured && (
            <figure>
              <Trace
                {...{ diameter, bore, reachUm }}
                points={measured.points}
                middleUm={traced.middle}
              />
              <figcaption>
                Measured <b>{inUm(traced.range)}</b>
              </figcaption>
            </figure>
          )}
        </div>
      ))}
      <HeightScale reachUm={reachUm} decimals={1} />
    </div>
  );
});

interface TraceProps {
  points: TracedFace['points'];
  diameter: number;
  bore: number;
  middleUm: number;
  reachUm: number;
}

function Trace({ points, diameter, bore, middleUm, reachUm }: TraceProps): ReactElement {
  const stride = Math.ceil(points.length / MOST_POINTS_DRAWN);
  const dotRadius = Math.min(8, Math.max(4, 160 / points.length));
  const furthestMm = Math.max(...points.map((point) => Math.hypot(point.x_mm, point.y_mm)));
  const perMm = Math.min(DISC_RADIUS / (diameter / 2), (DISC_RADIUS - dotRadius) / furthestMm);
  return (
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
                fill={bandColor(point.z_um - middleUm, reachUm)}
                stroke="var(--border-strong)"
                strokeWidth={0.3}
              />
            ),
        )}
      </Outline>
    </div>
  );
}

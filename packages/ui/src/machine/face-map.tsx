import type { FaceView } from '@grindtwin/contracts';
import { memo, useEffect, useRef, type ReactElement, type ReactNode } from 'react';
import { paddedExtent } from '../charts/value-domain';
import { formatNumber, formatSigned, withUnit } from '../format/number';
import { formatWhen, useTimeZone } from '../format/time';
import { faceHeightAt } from './face-heights';
import styles from './face-map.module.css';

/** Low to high. Lightness rises throughout, so it reads without colour vision, and in either theme. */
const BANDS = [
  '#1d3a78',
  '#20538f',
  '#226ca0',
  '#2b86ab',
  '#3f9fb0',
  '#62b7b3',
  '#8fccb8',
  '#bfe0c4',
  '#ebf3d8',
];
const CANVAS_PX = 320;
const DISC_RADIUS = 47;
const MOST_POINTS_DRAWN = 600;

/** The colour of a height on a scale from `-reachUm` to `reachUm`. */
function bandColor(heightUm: number, reachUm: number): string {
  const band = Math.floor(((heightUm / reachUm + 1) / 2) * BANDS.length);
  return BANDS[Math.min(BANDS.length - 1, Math.max(0, band))] ?? '';
}

function relief(heightsUm: readonly number[]): { middle: number; range: number } {
  const [low, high] = paddedExtent(heightsUm, 0, 0);
  return { middle: (low + high) / 2, range: high - low };
}

/** The predicted face beside the last traced one, coloured by height on one scale. */
export const FaceMap = memo(function FaceMap({ face }: { face: FaceView }): ReactElement {
  const zone = useTimeZone();
  const canvas = useRef<HTMLCanvasElement>(null);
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

  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context) return;
    const rings = face.predicted.toSorted((a, b) => a.radius_mm - b.radius_mm);
    const toMm = (px: number): number => ((px + 0.5) / CANVAS_PX - 0.5) * diameter;
    // A row is painted as runs of one colour, each over the tail of the one before.
    for (let row = 0; row < CANVAS_PX; row++) {
      let painted = '';
      for (let column = 0; column < CANVAS_PX; column++) {
        const color = bandColor(
          faceHeightAt(rings, toMm(column), -toMm(row)) - predicted.middle,
          reachUm,
        );
        if (color === painted) continue;
        context.fillStyle = painted = color;
        context.fillRect(column, row, CANVAS_PX, 1);
      }
    }
  }, [face.predicted, diameter, predicted.middle, reachUm]);

  return (
    <div className={styles.map}>
      <figure>
        <div className={styles.disc}>
          <canvas
            ref={canvas}
            width={CANVAS_PX}
            height={CANVAS_PX}
            role="img"
            aria-label="Height map of the predicted face"
          />
          <Outline bore={bore} fill="none" />
        </div>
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
      <p className={styles.scale}>
        {formatSigned(-reachUm, 1)}
        <span aria-hidden>
          {BANDS.map((color) => (
            <i key={color} style={{ background: color }} />
          ))}
        </span>
        {withUnit(formatSigned(reachUm, 1), 'µm')}
      </p>
    </div>
  );
});

function describeRange(rangeUm: number): string {
  return `${withUnit(formatNumber(rangeUm, 1), 'µm')} low to high`;
}

/** The rim, the bore as a share of the diameter, and a tick at 0°. */
function Outline({
  bore,
  fill,
  children,
}: {
  bore: number;
  fill: string;
  children?: ReactNode;
}): ReactElement {
  return (
    <svg viewBox="-50 -50 100 100" aria-hidden>
      <g stroke="var(--border-strong)" strokeWidth={0.6}>
        <circle r={DISC_RADIUS} fill={fill} />
        <circle r={DISC_RADIUS * bore} fill="var(--surface)" />
        <path d={`M${DISC_RADIUS},0H50`} stroke="var(--text-soft)" strokeWidth={1} />
      </g>
      {children}
    </svg>
  );
}

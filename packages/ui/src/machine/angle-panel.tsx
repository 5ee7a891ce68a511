import {
  CHARACTERISTIC_LABELS,
  FACE_ERRORS,
  type AngleView,
  type Interval,
} from '@grindtwin/contracts';
import type { ReactElement, ReactNode } from 'react';
import { formatCount, formatNumber, formatTiltMm, withUnit } from '../format/number';
import { Fact, Facts } from '../layout/facts';
import { Panel, PanelNote } from '../layout/panel';

const TITLE = 'Angle of the heads';
const DIRECTIONS = { too_much: 'Too much tilt', too_little: 'Too little tilt' };
/** A tilt of the size that a setter makes, for figures that are easier to picture than per mm. */
const SAMPLE_TILT_MM = 0.01;
/** Half of the usual step: no setter could get nearer. */
const AT_BEST_MM = 0.005;

/** A tilt, with its 95 % interval under it. */
function TiltEstimate({ of, decimals = 3 }: { of: Interval; decimals?: number }): ReactElement {
  return (
    <>
      {withUnit(formatNumber(of.value, decimals), 'mm')}
      <br />
      <small>
        {formatNumber(of.low, decimals)} to {formatNumber(of.high, decimals)}
      </small>
    </>
  );
}

/** Such as "about 3 steps", in the smallest tilt that the machine can make. */
function inSteps(tiltMm: number, stepMm: number): string {
  return tiltMm < stepMm / 2 ? 'under a step' : `about ${formatCount(tiltMm / stepMm, 'step')}`;
}

function AngleError({ angle }: { angle: AngleView }): ReactElement {
  const { error_mm, direction, step_mm } = angle;
  return (
    <>
      <Fact label="Off their best by">
        <TiltEstimate of={error_mm} />
        <small>, {inSteps(error_mm.value, step_mm)}</small>
      </Fact>
      <Fact label="Which way">
        {error_mm.high < AT_BEST_MM ? (
          <small>At their best</small>
        ) : direction ? (
          DIRECTIONS[direction]
        ) : (
          <small>Direction not known yet</small>
        )}
      </Fact>
    </>
  );
}

/** How far the heads stand from their best, and which way. */
export function AnglePanel({
  angle,
  remark,
}: {
  angle: AngleView;
  remark?: ReactNode;
}): ReactElement {
  const { error_mm, direction, band_mismatch_mm } = angle;
  return (
    <Panel
      title={TITLE}
      remark={remark}
      footnote={`As a horizontal tilt across the wheel, worked out from the gauged faces. The mismatch is how far the heads have turned since the band was dressed.${direction || error_mm.high < AT_BEST_MM ? '' : ' A tilt or a trace will show the direction.'}`}
    >
      <Facts>
        <AngleError angle={angle} />
        <Fact label="Band mismatch">{formatTiltMm(Math.abs(band_mismatch_mm))}</Fact>
      </Facts>
    </Panel>
  );
}

/** What turns the heads of this machine, and what a turn does to this part. */
export function LearnedAnglePanel({
  angle,
  remark,
}: {
  angle: AngleView;
  remark: ReactNode;
}): ReactElement {
  const { coolant_mm_per_c: gain, coolant_gain_learned, um_per_mm } = angle;
  const source = coolant_gain_learned
    ? 'The coolant’s effect is learned from gauged parts.'
    : 'The coolant’s effect is still the reference machine’s: gauged parts have not shown it yet.';
  return (
    <Panel title={TITLE} remark={remark} footnote={gain && source}>
      <Facts>
        <AngleError angle={angle} />
        <Fact label="1 °C of coolant turns them">
          {gain ? <TiltEstimate of={gain} decimals={4} /> : <small>No coolant sensor</small>}
        </Fact>
      </Facts>
      <PanelNote>On this part, each {SAMPLE_TILT_MM} mm away from the best adds:</PanelNote>
      <Facts>
        {FACE_ERRORS.map((name) => (
          <Fact key={name} label={CHARACTERISTIC_LABELS[name]}>
            {withUnit(formatNumber(SAMPLE_TILT_MM * um_per_mm[name], 2), 'µm')}
          </Fact>
        ))}
      </Facts>
    </Panel>
  );
}

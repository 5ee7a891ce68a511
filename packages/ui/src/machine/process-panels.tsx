import { PRESET_SETUP, type CsvCell, type FaceView, type Machine } from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { CsvButton } from '../controls/csv-button';
import { formatChance, formatNumber, withUnit } from '../format/number';
import { formatDuration } from '../format/time';
import { Fact, Facts } from '../layout/facts';
import { Panel, PanelNote } from '../layout/panel';
import { FaceMap } from './face-map';
import { MachineDrawing } from './machine-drawing';
import { WheelLife } from './wheel-life';

function faceRows({ predicted, measured }: FaceView): CsvCell[][] {
  const rounded = (value: number): number => Number(value.toFixed(3));
  const rings = predicted.flatMap(({ radius_mm, z_um }) =>
    z_um.map((z, index) => {
      const angle = (2 * Math.PI * index) / z_um.length;
      return [
        'predicted',
        ...[radius_mm * Math.cos(angle), radius_mm * Math.sin(angle), z].map(rounded),
      ];
    }),
  );
  const traced = (measured?.points ?? []).map(({ x_mm, y_mm, z_um }) => [
    'measured',
    ...[x_mm, y_mm, z_um].map(rounded),
  ]);
  return [['source', 'x_mm', 'y_mm', 'z_um'], ...rings, ...traced];
}

/** `note` stands in for the face until there is one. */
export function FacePanel({
  face,
  note,
}: {
  face: FaceView | undefined;
  note: string;
}): ReactElement {
  if (!face)
    return (
      <Panel title="Part face">
        <PanelNote>{note}</PanelNote>
      </Panel>
    );
  const { now, best } = face.tilt_ratio;
  const source = face.scaled
    ? 'The predicted shape comes from the tilts and wear, and its size from gauged parts.'
    : 'Predicted from the tilts and wear alone. Real faces are usually less flat.';
  const lean = face.measured ? ' A part’s lean in its pocket slopes only the measured face.' : '';
  return (
    <Panel
      title="Part face"
      remark={
        <>
          {withUnit(`Ø ${formatNumber(face.diameter_mm, 1)}`, 'mm')}{' '}
          <CsvButton label="Part face" rows={() => faceRows(face)} />
        </>
      }
      footnote={`${source}${lean} Tilt ratio ${formatNumber(now, 2)}, best ${formatNumber(best, 2)}.`}
    >
      <FaceMap face={face} />
    </Panel>
  );
}

interface MachinePanelProps {
  machine: Machine;
  /** Parts are between the wheels now, by data that is live. */
  grinding: boolean;
}

/** The machine as the twin sees it: a drawing, and the state of its wheels and heat. */
export function MachinePanel({ machine, grinding }: MachinePanelProps): ReactElement {
  const { geometry, setup, wheel, coolant, heat } = machine;
  const {
    diameter_mm = PRESET_SETUP.diameter_mm,
    nu_mm = PRESET_SETUP.nu_mm,
    gamma_mm = PRESET_SETUP.gamma_mm,
  } = setup;
  const tilts = `${formatNumber(gamma_mm, 3)} horizontal, ${withUnit(formatNumber(nu_mm, 3), 'mm')} vertical`;
  return (
    <Panel
      title="Wheels and drum"
      remark={`${setup.gamma_mm === undefined ? 'Preset tilt' : 'Tilt'} ${tilts}`}
    >
      <MachineDrawing
        geometry={geometry}
        partDiameterMm={diameter_mm}
        gammaMm={gamma_mm}
        wheel={wheel}
        grinding={grinding}
      />
      <Facts>
        <WheelLife wheel={wheel} />
        {coolant.settles_at_c !== null && (
          <Fact label={coolant.warming_up ? 'Warming up to' : 'Coolant settles at'}>
            {withUnit(formatNumber(coolant.settles_at_c, 1), '°C')}{' '}
            {coolant.settles_in_s ? <small>in {formatDuration(coolant.settles_in_s)}</small> : null}
          </Fact>
        )}
        <Fact label="Face heat, estimated">
          {withUnit(formatNumber(heat.face_temp_c), '°C')}{' '}
          {heat.risk !== null && <small>{formatChance(heat.risk)} burn risk</small>}
        </Fact>
      </Facts>
    </Panel>
  );
}

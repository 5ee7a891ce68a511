import { SIDES, type CsvCell, type FaceView } from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { CsvButton } from '../controls/csv-button';
import { formatNumber, withUnit } from '../format/number';
import { Panel, PanelNote } from '../layout/panel';
import { FaceMap, UngaugedFaceMap } from './face-map';

const TITLE = 'Part faces';

function faceRows({ sides }: FaceView): CsvCell[][] {
  const rows = SIDES.flatMap((side) => {
    const { predicted, measured } = sides[side];
    const row = (source: string, ...place: number[]): CsvCell[] => [
      source,
      ...place.map((value) => Number(value.toFixed(3))),
      side,
    ];
    const rings = predicted.flatMap(({ radius_mm, z_um }) =>
      z_um.map((z, index) => {
        const angle = (2 * Math.PI * index) / z_um.length;
        return row('predicted', radius_mm * Math.cos(angle), radius_mm * Math.sin(angle), z);
      }),
    );
    const points = measured?.points ?? [];
    return [...rings, ...points.map(({ x_mm, y_mm, z_um }) => row('measured', x_mm, y_mm, z_um))];
  });
  return [['source', 'x_mm', 'y_mm', 'z_um', 'side'], ...rows];
}

const UNDRAWN =
  'No face can be predicted: the part and tilts of the set-up do not fit the geometry of this machine.';

function caveat({ predicted, scaled, direction_known, tilt_ratio }: FaceView): string | false {
  const { now, best } = tilt_ratio;
  if (predicted.length === 0) return UNDRAWN;
  if (!scaled)
    return `Not scaled to gauged parts: predicted from the tilts and wear alone. Real faces are usually less flat. The horizontal tilt is ${formatNumber(now, 2)} times the vertical; ${formatNumber(best, 2)} would be flattest.`;
  return !direction_known && 'Direction not known yet: they may slope the other way.';
}

/** `note` stands in for the faces until there are some. */
export function FacePanel({
  face,
  note,
}: {
  face: FaceView | undefined;
  note: string;
}): ReactElement {
  if (!face)
    return (
      <Panel title={TITLE}>
        <PanelNote>{note}</PanelNote>
      </Panel>
    );
  const isUngauged = !face.scaled && !face.measured;
  const Faces = isUngauged ? UngaugedFaceMap : FaceMap;
  const title = isUngauged ? 'Part face' : TITLE;
  return (
    <Panel
      title={title}
      remark={
        <>
          {withUnit(`Ø ${formatNumber(face.diameter_mm, 1)}`, 'mm')}{' '}
          <CsvButton label={title} rows={() => faceRows(face)} />
        </>
      }
      footnote={caveat(face)}
    >
      {(face.predicted.length > 0 || face.measured) && <Faces face={face} />}
    </Panel>
  );
}

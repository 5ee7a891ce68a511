import type { WheelView } from '@grindtwin/contracts';
import { scaleLinear } from 'd3-scale';
import type { ReactElement } from 'react';
import { useSize } from '../charts/use-size';
import { CsvButton } from '../controls/csv-button';
import { formatNumber } from '../format/number';
import { Panel, PanelNote } from '../layout/panel';

type Profile = WheelView['profile'];

const HEIGHT_PX = 190;
const MARGIN = { left: 34, right: 14, top: 22, bottom: 40 };

interface WornProfileProps {
  machineName: string;
  wheel: Pick<WheelView, 'profile' | 'wear_um' | 'wear_limit_um'>;
}

export function WornProfile({ machineName, wheel }: WornProfileProps): ReactElement {
  const { profile, wear_um, wear_limit_um } = wheel;
  if (profile.length === 0) {
    return (
      <Panel title="Worn profile">
        <PanelNote>
          {wear_um === null
            ? 'It needs a wear reading (wheel_wear_um) since the last dress.'
            : 'The part and tilts of the set-up do not fit the geometry of this machine.'}
        </PanelNote>
      </Panel>
    );
  }
  return (
    <Panel
      title="Worn profile"
      remark={
        <CsvButton
          label={`Worn profile of ${machineName}`}
          rows={() => [
            ['radius_mm', 'modelled_wear_um'],
            ...profile.map((ring) => [ring.radius_mm, ring.wear_um]),
          ]}
        />
      }
      footnote="A cut through the wheel’s face, its depth much enlarged. The deepest point is the wear reading; the shape is modelled."
    >
      <Section profile={profile} limitUm={wear_limit_um} />
    </Panel>
  );
}

function Section({ profile, limitUm }: { profile: Profile; limitUm: number | null }): ReactElement {
  const [ref, { width }] = useSize();
  const radii = profile.map(({ radius_mm }) => radius_mm);
  const deepest = profile.reduce((a, b) => (b.wear_um > a.wear_um ? b : a));
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, HEIGHT_PX - MARGIN.bottom];
  const x = scaleLinear([Math.min(...radii), Math.max(...radii)], [left, right]);
  const y = scaleLinear([0, 1.15 * Math.max(2, deepest.wear_um, limitUm ?? 0)], [top, bottom]);
  const face = profile.map((ring) => `${x(ring.radius_mm)},${y(ring.wear_um)}`).join('L');
  const label = `Deepest ${formatNumber(deepest.wear_um, 1)} µm, at radius ${formatNumber(deepest.radius_mm)} mm`;

  return (
    <div ref={ref} style={{ height: HEIGHT_PX }} role="img" aria-label={label}>
      {right > left && (
        <svg width="100%" height={HEIGHT_PX} fontSize={12} fill="var(--text-muted)">
          <text y={12}>µm</text>
          <text x={right} y={12} textAnchor="end" fill="var(--text-soft)">
            {label}
          </text>
          {y.ticks(3).map((um) => (
            <g key={um} transform={`translate(0,${y(um)})`}>
              <line x1={left} x2={right} stroke="var(--grid)" />
              <text x={left - 8} y={4} textAnchor="end">
                {formatNumber(um)}
              </text>
            </g>
          ))}
          <path d={`M${face}V${bottom}H${left}Z`} fill="var(--wear)" opacity={0.2} />
          <path d={`M${face}`} fill="none" stroke="var(--wear)" strokeWidth={2} />
          {x.ticks(width / 90).map((mm) => (
            <text key={mm} x={x(mm)} y={bottom + 17} textAnchor="middle">
              {mm}
            </text>
          ))}
          <text x={(left + right) / 2} y={HEIGHT_PX - 4} textAnchor="middle">
            Wheel radius, mm
          </text>
        </svg>
      )}
    </div>
  );
}

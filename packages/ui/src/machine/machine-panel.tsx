import { PRESET_SETUP, type Machine } from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { formatChance, formatNumber, withUnit } from '../format/number';
import { formatDuration } from '../format/time';
import { Fact, Facts } from '../layout/facts';
import { Panel } from '../layout/panel';
import { MachineDrawing } from './machine-drawing';
import { WheelLife } from './wheel-life';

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

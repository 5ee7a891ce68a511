import { CHARACTERISTIC_LABELS, type CoolantStudy } from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { formatChangeUm } from '../format/number';
import { Fact, Facts } from '../layout/facts';
import { PanelNote } from '../layout/panel';
import { CauseBars } from '../machine/cause-split';
import { Estimate, formatDelay } from './effect-table';
import { FINDINGS, hasSign } from './words';

/** How one characteristic answered a coolant change, and its move split by cause. */
export function EffectDetails({
  effect,
}: {
  effect: CoolantStudy['effects'][number];
}): ReactElement {
  const {
    characteristic,
    finding,
    before,
    after,
    causes,
    delay_s: delay,
    gain_um_per_c: gain,
  } = effect;
  const name = CHARACTERISTIC_LABELS[characteristic];
  const movedUm = (after?.mean ?? 0) - (before?.mean ?? 0);
  return (
    <>
      <Facts>
        <Fact label={`${name}, once settled`}>
          {hasSign(gain) ? (
            <Estimate characteristic={characteristic} of={gain} unit="µm per °C" />
          ) : (
            <small>Cannot tell</small>
          )}
        </Fact>
        <Fact label="Delay to 63 % of it">
          {delay ? (
            <>
              {formatDelay(delay.value)}
              <br />
              <small>
                {formatDelay(delay.low)} to {formatDelay(delay.high)}
              </small>
            </>
          ) : (
            <small>Cannot tell</small>
          )}
        </Fact>
      </Facts>
      {finding !== 'followed' && <PanelNote>{FINDINGS[finding].sentence}</PanelNote>}
      {causes && (
        <CauseBars
          characteristic={characteristic}
          causes={causes}
          total={{
            label: 'Measured',
            color: 'var(--measured)',
            value: movedUm,
            text: formatChangeUm(characteristic, movedUm),
          }}
        />
      )}
    </>
  );
}

import type { WheelView } from '@grindtwin/contracts';
import type { ReactElement } from 'react';
import { formatNumber, withUnit } from '../format/number';
import { formatDuration } from '../format/time';
import { Fact } from '../layout/facts';
import styles from './wheel-life.module.css';

/** Below this share of a dress interval, the bar turns amber. */
const LOW_LIFE = 0.15;

/** How much of the dress interval is left, as one of a row of facts. */
export function WheelLife({ wheel }: { wheel: WheelView }): ReactElement {
  const { life_left: life, next_dress: next, wear_um: wear } = wheel;
  if (life === null) {
    return (
      <Fact label="Wheel wear">
        {wear === null ? <small>No reading</small> : withUnit(formatNumber(wear, 1), 'µm')}
      </Fact>
    );
  }
  const percent = Math.round(life * 100);
  const seconds = next?.seconds_left.value;
  const due =
    seconds === undefined
      ? 'Wheel life'
      : seconds < 60
        ? 'Dress due'
        : `Dress in ${formatDuration(seconds)}`;
  return (
    <Fact label={due}>
      <span className={styles.life} data-tone={life < LOW_LIFE ? 'warning' : undefined}>
        <span>
          {withUnit(String(percent), '%')} <small>left</small>
        </span>
        <span
          className={styles.track}
          role="meter"
          aria-label="Wheel life left"
          aria-valuenow={percent}
        >
          <i style={{ width: `${percent}%` }} />
        </span>
      </span>
    </Fact>
  );
}

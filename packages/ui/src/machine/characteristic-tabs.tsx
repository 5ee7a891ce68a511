import {
  CHARACTERISTIC_LABELS,
  CHARACTERISTICS,
  isCharacteristic,
  type Characteristic,
  type Machine,
} from '@grindtwin/contracts';
import * as Tabs from '@radix-ui/react-tabs';
import type { ReactElement, ReactNode } from 'react';
import { formatNumber, formatReading } from '../format/number';
import { ToneIcon, VERDICT_LABELS, VERDICT_TONES } from '../theme/tone';
import styles from './characteristic-tabs.module.css';

interface CharacteristicTabsProps {
  views: Machine['characteristics'];
  selected: Characteristic;
  onSelect: (characteristic: Characteristic) => void;
  /** The values are not those of parts being ground now. */
  stale: boolean;
  children: ReactNode;
}

/** A tab for each characteristic, showing its prediction for a part ground now. */
export function CharacteristicTabs({
  views,
  selected,
  onSelect,
  stale,
  children,
}: CharacteristicTabsProps): ReactElement {
  return (
    <Tabs.Root
      className={styles.tabs}
      value={selected}
      onValueChange={(value) => {
        if (isCharacteristic(value)) onSelect(value);
      }}
    >
      <Tabs.List className={styles.list} aria-label="Characteristic" data-stale={stale}>
        {CHARACTERISTICS.map((name) => {
          const view = views[name];
          const tone = VERDICT_TONES[view?.verdict ?? 'learning'];
          return (
            <Tabs.Trigger
              key={name}
              value={name}
              disabled={!view && name !== selected}
              className={styles.tab}
              data-tone={tone}
            >
              <span className={styles.name}>
                {CHARACTERISTIC_LABELS[name]}
                {view && view.gauged > 0 && <ToneIcon tone={tone} size={15} />}
              </span>
              {view && view.gauged > 0 ? (
                <span className={styles.value}>
                  <span className="visually-hidden">{VERDICT_LABELS[view.verdict]}, predicted</span>
                  <b>{formatReading(name, view.predicted.value)}</b>{' '}
                  <span className={styles.spread}>
                    ±{formatNumber((view.predicted.high - view.predicted.low) / 2, 1)}
                  </span>{' '}
                  µm
                </span>
              ) : (
                <span className={styles.value}>Not gauged</span>
              )}
            </Tabs.Trigger>
          );
        })}
      </Tabs.List>
      <Tabs.Content value={selected} tabIndex={-1} className={styles.content}>
        {children}
      </Tabs.Content>
    </Tabs.Root>
  );
}

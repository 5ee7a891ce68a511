import type { ReactElement } from 'react';
import { WEEKDAYS } from '../format/weekdays';
import styles from './segmented.module.css';

interface WeekdayPickerProps {
  label: string;
  /** 1 is Monday. */
  days: readonly number[];
  onChange: (days: number[]) => void;
}

export function WeekdayPicker({ label, days, onChange }: WeekdayPickerProps): ReactElement {
  const toggle = (day: number): void =>
    onChange(days.includes(day) ? days.filter((other) => other !== day) : [...days, day].sort());
  return (
    <div role="group" aria-label={label} className={styles.group}>
      {WEEKDAYS.map((name, index) => (
        <button
          key={name}
          type="button"
          title={name}
          aria-pressed={days.includes(index + 1)}
          onClick={() => toggle(index + 1)}
        >
          {name.slice(0, 2)}
        </button>
      ))}
    </div>
  );
}

import { LIMITS } from '@grindtwin/contracts';
import { useState, type ReactElement } from 'react';
import { Field } from '../controls/field';
import { Select } from '../controls/select';
import styles from './upload.module.css';

interface OpenChoiceProps {
  label: string;
  hideLabel?: boolean;
  /** What null is called. */
  unset: string;
  options: readonly { value: string; label: string }[];
  /** Lets a value be typed that the list lacks. */
  other?: { option: string; label: string; hint?: string };
  value: string | null;
  onChange: (value: string | null) => void;
}

/** No name holds a control character, so this cannot be a real option. */
const OTHER = '\u0001';

/** A list that may be left unset, and perhaps takes a typed value too. */
export function OpenChoice(props: OpenChoiceProps): ReactElement {
  const { label, hideLabel, unset, options, other, value, onChange } = props;
  const isListed = value === null || options.some((option) => option.value === value);
  const [typed, setTyped] = useState(isListed ? null : value);
  return (
    <div className={styles.choice}>
      <Select
        label={label}
        hideLabel={hideLabel}
        value={typed === null ? (value ?? '') : OTHER}
        options={[
          { value: '', label: unset },
          ...options,
          ...(other ? [{ value: OTHER, label: other.option }] : []),
        ]}
        onChange={(chosen) => {
          setTyped(chosen === OTHER ? '' : null);
          onChange(chosen === OTHER || chosen === '' ? null : chosen);
        }}
      />
      {other && typed !== null && (
        <Field
          label={other.label}
          hint={other.hint}
          maxLength={LIMITS.nameLength}
          value={typed}
          onChange={(text) => {
            setTyped(text);
            onChange(text.trim() || null);
          }}
        />
      )}
    </div>
  );
}

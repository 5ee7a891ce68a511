import {
  CHARACTERISTIC_LABELS,
  CHARACTERISTICS,
  isFormError,
  LIMITS,
  type Characteristic,
  type Machine,
} from '@grindtwin/contracts';
import { Field, formatReadingUm, FormDialog, useNumberFields } from '@grindtwin/ui';
import { useState, type ReactElement } from 'react';
import { newMessageId, useSender } from '../api/send';

/** A reading this many widths of the 95 % band away from the prediction is questioned once. */
const SURPRISING_WIDTHS = 2;

/** Takes the gauge readings of one part. */
export function GaugeDialog({
  machine,
  onClose,
}: {
  machine: Machine;
  onClose: () => void;
}): ReactElement {
  const sender = useSender(machine, 'part');
  const [id] = useState(newMessageId);
  const [partId, setPartId] = useState('');
  const [empty, setEmpty] = useState(false);
  const fields = useNumberFields(
    CHARACTERISTICS.map((name) => [name, undefined] as const),
    (name, value = 0) => (isFormError(name) && value < 0 ? 'This cannot be negative.' : undefined),
    doubt,
  );

  function doubt(name: Characteristic, value: number): string | undefined {
    const view = machine.characteristics[name];
    if (!view || view.verdict === 'learning') return undefined;
    const { value: expected, low, high } = view.predicted;
    const surprising = Math.abs(value - expected) > SURPRISING_WIDTHS * (high - low);
    return surprising
      ? `About ${formatReadingUm(name, expected)} was expected. Check the reading.`
      : undefined;
  }

  function submit(): void {
    const readings = fields.read();
    const none = readings !== null && Object.keys(readings).length === 0;
    setEmpty(none);
    if (readings && !none)
      sender.mutate(
        { ...readings, part_id: partId.trim() || undefined, id },
        { onSuccess: onClose },
      );
  }

  return (
    <FormDialog
      title="Enter a gauge reading"
      description="Fill in what you measured. Height is counted from nominal."
      submitLabel={fields.questioned ? 'Record anyway' : 'Record'}
      busy={sender.isPending}
      error={empty ? 'Type at least one reading.' : sender.error?.message}
      onSubmit={submit}
      onClose={onClose}
    >
      {CHARACTERISTICS.map((name) => (
        <Field
          key={name}
          label={CHARACTERISTIC_LABELS[name]}
          unit="µm"
          inputMode={isFormError(name) ? 'decimal' : undefined}
          {...fields.field(name)}
        />
      ))}
      <Field
        label="Part id, if any"
        maxLength={LIMITS.nameLength}
        value={partId}
        onChange={setPartId}
      />
    </FormDialog>
  );
}

import type { CsvCell } from '@grindtwin/contracts';
import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { IconButton } from './button';
import styles from './csv-button.module.css';
import { saveCsv } from './save-file';

interface CsvButtonProps {
  /** What is downloaded, such as "Height histogram". It names the button and the file. */
  label: string;
  /** The header, then the data, with times in ISO 8601. Called on a click. */
  rows: () => readonly (readonly CsvCell[])[];
}

/** Downloads what a chart or table shows. It takes no more height than the heading that it is in. */
export function CsvButton({ label, rows }: CsvButtonProps): ReactElement {
  return (
    <span className={styles.download}>
      <IconButton
        icon={Download}
        label={`Download as CSV: ${label}`}
        onClick={() => saveCsv(label, rows())}
      />
    </span>
  );
}

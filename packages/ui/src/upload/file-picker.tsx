import { FileUp } from 'lucide-react';
import { useRef, useState, type ReactElement, type ReactNode } from 'react';
import { Button } from '../controls/button';
import styles from './upload.module.css';

interface FilePickerProps {
  disabled: boolean;
  onPick: (files: File[]) => void;
  /** What files it takes. */
  children: ReactNode;
}

/** Takes files from the system's chooser, or dropped on it. */
export function FilePicker({ disabled, onPick, children }: FilePickerProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const [isOver, setOver] = useState(false);
  function take(files: FileList | null): void {
    if (!disabled && files?.length) onPick([...files]);
  }
  return (
    <div
      className={styles.picker}
      data-over={isOver}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        take(event.dataTransfer.files);
      }}
    >
      <Button icon={FileUp} disabled={disabled} onClick={() => input.current?.click()}>
        Choose files
      </Button>
      <p>{children}</p>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          take(target.files);
          // The same file may be chosen again, once it has been mended.
          target.value = '';
        }}
      />
    </div>
  );
}

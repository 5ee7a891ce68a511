import { Check, Copy } from 'lucide-react';
import { useRef, useState, type ReactElement } from 'react';
import { IconButton } from './button';
import styles from './command-line.module.css';

/** A shell command to paste. */
export function CommandLine({ command }: { command: string }): ReactElement {
  const code = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState(false);

  async function copy(): Promise<void> {
    if (code.current) getSelection()?.selectAllChildren(code.current);
    try {
      await navigator.clipboard.writeText(command);
      setCopied(true);
    } catch {
      // Plain HTTP has no clipboard. The command stays selected, ready for Ctrl+C.
    }
  }

  return (
    <div className={styles.line}>
      <code ref={code}>{command}</code>
      <IconButton
        icon={copied ? Check : Copy}
        label={copied ? 'Copied' : 'Copy the command'}
        onClick={() => void copy()}
      />
    </div>
  );
}

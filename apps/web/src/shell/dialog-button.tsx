import { Button } from '@grindtwin/ui';
import { useState, type ReactElement, type ReactNode } from 'react';
import { useConnected } from '../api/live';

interface DialogButtonProps {
  dialog: (onClose: () => void) => ReactNode;
  variant?: 'plain' | 'quiet';
  children: ReactNode;
}

/** A button that opens a form, for as long as there is a service to send it to. */
export function DialogButton({ dialog, variant, children }: DialogButtonProps): ReactElement {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button variant={variant} disabled={!useConnected()} onClick={() => setOpen(true)}>
        {children}
      </Button>
      {isOpen && dialog(() => setOpen(false))}
    </>
  );
}

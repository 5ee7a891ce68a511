import { clsx } from 'clsx';
import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactElement } from 'react';
import styles from './button.module.css';

interface ButtonLinkProps extends Omit<ComponentProps<'a'>, 'className' | 'style'> {
  variant?: 'plain' | 'quiet';
  icon: LucideIcon;
}

/** A link that looks like a button, for a download or a page that stands alone. */
export function ButtonLink({
  variant = 'plain',
  icon: Icon,
  children,
  ...rest
}: ButtonLinkProps): ReactElement {
  return (
    <a
      className={clsx(styles.button, styles[variant], !children && styles.square)}
      style={{ textDecoration: 'none' }}
      {...rest}
    >
      <Icon size={18} aria-hidden />
      {children}
    </a>
  );
}
